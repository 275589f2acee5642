"""A free translation, without what a grammar prints round it."""

import re
import unicodedata

_QUOTES = {'"': '"', "'": "'", "`": "'’", "‘": "’'", "“": '”"', "«": "»", "„": "“”"}
_CODE = re.compile(r"[a-z]{2,3}(-\w+)*")
_MARKER = re.compile(r"f[tn]\w?|fe|lit|t[lf]")  # of Toolbox, and so of many tiers
_ASIDE = re.compile(r"[(\[]lit(?:erally)?\b[^()\[\]]*[)\]]", re.IGNORECASE)
_CITATION = re.compile(r"(?<=['’\"”»]) ?[(\[][^()\[\]]*[)\]]\.?$")


def bare_translation(text: str) -> str:
    """Without the quotes round it, the source cited after them, or a literal rendering."""
    text = " ".join(_ASIDE.sub("", unicodedata.normalize("NFC", text)).split())
    text = text.replace("``", '"').replace("''", '"')
    if closers := _QUOTES.get(text[:1]):
        quoted = _CITATION.sub("", text)
        if len(quoted) > 1 and quoted[-1] in closers:
            return quoted[1:-1].strip()
        if len(quoted) > 2 and quoted[-2] in closers and quoted[-1] == ".":
            return quoted[1:-2].strip() + "."
    return text


def opens_quote(text: str) -> bool:
    return text.lstrip()[:1] in _QUOTES


def literal_aside(text: str) -> str:
    """The literal rendering that a translation has in brackets."""
    found = _ASIDE.search(text)
    return re.sub(r"(?i)^lit(?:erally)?[.:, ]*", "", found[0][1:-1]) if found else ""


def translation_comment(name: str, text: str) -> str:
    """`# text_es` for the code of a language, and `# translation_literal` for any other name."""
    if _CODE.fullmatch(name) and not _MARKER.fullmatch(name):
        return f"# text_{name} = {bare_translation(text)}"
    parts = (part for part in re.findall(r"[^\W_]+", name) if part.lower() != "translation")
    return f"# {'_'.join(['translation', *parts])} = {bare_translation(text)}"
