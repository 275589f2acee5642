# Words and their characters.
kind: chars
