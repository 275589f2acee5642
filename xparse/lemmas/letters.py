"""Words apart from their capitals."""


def folded(word: str) -> str:
    """In lower case, letter for letter: `İ` gives a plain `i`."""
    return word.replace("İ", "i").lower()


def has_letters(word: str) -> bool:
    return any(map(str.isalpha, word))
