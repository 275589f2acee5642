# Tags and tree chosen together (Johannsen, Agić and Søgaard 2016).
method: joint
