# A Hugging Face encoder, by hub id or folder. Frozen unless encoder.tune is set.
kind: transformer
name: FacebookAI/xlm-roberta-base
