"""The whole text: its order, searching it, changing a convention, and the finished treebank."""
