# Tune this encoder on the treebanks, then on the target, and join it with a chars parser.
kind: auto
name: FacebookAI/xlm-roberta-base
