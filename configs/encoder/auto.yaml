# The transformer if it proves to know the target language, and else chars.
kind: auto
name: FacebookAI/xlm-roberta-base
