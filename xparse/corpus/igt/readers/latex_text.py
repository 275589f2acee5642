"""LaTeX markup to the text that it prints, as far as examples use it."""

import re
import unicodedata
from collections.abc import Mapping

_TOKEN = re.compile(r"\\[A-Za-z]+\*?|\\.|[{}$~_^]|[^\\{}$~_^]+", re.S)
_ACCENTS = dict(
    zip(
        "`'^~=u.\"rHvdckb",
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328\u0331",
        strict=True,
    )
)
_SYMBOL_LIST = """
ss:ß ae:æ AE:Æ oe:œ OE:Œ o:ø O:Ø aa:å AA:Å l:ł L:Ł i:ı j:ȷ ng:ŋ NG:Ŋ dh:ð th:þ dj:đ ob:[ cb:]
dots:… ldots:… textellipsis:… emptyset:∅ varnothing:∅ textglotstop:ʔ textschwa:ə textepsilon:ɛ
textopeno:ɔ textbari:ɨ textbaru:ʉ textesh:ʃ textyogh:ʒ texteng:ŋ textltailn:ɲ textgamma:ɣ
textbeta:β textphi:ɸ texttheta:θ textchi:χ textlengthmark:ː textrevglotstop:ʕ textbeltl:ɬ
texthtb:ɓ texthtd:ɗ textturnv:ʌ textturna:ɐ textupsilon:ʊ textsci:ɪ textfishhookr:ɾ
textprimstress:ˈ textless:< textgreater:> textasciitilde:~ sim:~ textbar:| textbackslash:\\
textquotesingle:' textquoteleft:‘ textquoteright:’ textendash:– textemdash:— langle:< rangle:>
slash:/ lbrack:[ rbrack:] textunderscore:_ &:& %:% #:# _:_ $:$ {:{ }:} -: /:
"""
_SYMBOLS = dict(item.split(":") for item in _SYMBOL_LIST.split())
# TIPA's letters within \textipa.
_TIPA = str.maketrans(
    '@:;ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"', "əːˑɑβɕðɛɸɣɦɪʝʁʎɱŋɔʔʕɾʃθʊʋɯχʏʒʉɨʌɜɥɐɒɤɵɘˈ"
)
_SPACES = (" ", "\n", "\t", ",", ";", "quad", "qquad", "hfill", "newline", "\\", "enspace")
_NOT_TEXT = """
footnote footnotetext label ref REF cite citep citet citealt citealp parencite textcite
textsubscript sub index is il ia hspace vspace phantom hphantom jambox trailingcitation
rightcomment hypertarget color textcolor todo sout st href
"""
# By how many arguments they take, none of which is the example's text.
_DROPPED = {**dict.fromkeys(_NOT_TEXT.split(), 1), "langinfo": 3}
_SILENT = re.compile(
    r"(nobreak\w*|noindent|relax|protect|xspace|footnotemark|\w+(shape|series|family|size|skip)"
    r"|it|bf|sc|em|rm|sl|upshape|small|large|Large|@|!)"
)
_SMALL_CAPITALS = ("textsc", "gl", "abbr", "sc", "scshape")
_DEEPEST = 50
# Stands for a space inside braces, which does not part two words.
JOINING_SPACE = "\ue000"


class Converter:
    """`macros` are the file's own commands without arguments. `unknown` collects lost letters."""

    def __init__(self, macros: Mapping[str, str]) -> None:
        self.macros, self.unknown = macros, set[str]()

    def __call__(self, markup: str) -> str:
        tokens = _TOKEN.findall(markup)[::-1]
        text = ""
        while tokens:  # a stray closing brace ends a group early
            text += self._group(tokens, 0)
        return unicodedata.normalize("NFC", text)

    def _group(self, tokens: list[str], depth: int) -> str:
        """Reads up to the closing brace, from the end of the list."""
        pieces = []
        while tokens and (token := tokens.pop()) != "}":
            if token == "{" and depth < _DEEPEST:
                pieces.append(re.sub(r"\s+", JOINING_SPACE, self._group(tokens, depth + 1).strip()))
            elif token in ("\\sc", "\\scshape") and depth < _DEEPEST:
                return "".join(pieces) + self._group(tokens, depth + 1).lstrip().upper()
            elif token[0] == "\\" and depth < _DEEPEST:
                pieces.append(self._command(token[1:].rstrip("*"), tokens, depth + 1))
            elif token in "_^":
                index = self._argument(tokens, depth + 1) if depth < _DEEPEST else ""
                pieces.append(index * (token == "^"))
            elif token != "$":
                pieces.append(JOINING_SPACE if token == "~" else token)
        return "".join(pieces)

    def _argument(self, tokens: list[str], depth: int) -> str:
        if tokens and tokens[-1].isspace():
            tokens.pop()
        if not tokens or tokens[-1] == "}":
            return ""
        if (token := tokens.pop().lstrip()) == "{":
            return self._group(tokens, depth)
        if token[:1] == "\\":
            return self._command(token[1:], tokens, depth + 1) if depth < _DEEPEST else ""
        tokens += [token[1:]] * bool(token[1:])
        return token[:1]

    def _command(self, name: str, tokens: list[str], depth: int) -> str:
        if name in self.macros:  # not by one another, so that none can grow without end
            return Converter({})(self.macros[name])
        if name in _ACCENTS:
            letter = self._argument(tokens, depth).replace("ı", "i")
            return letter[:1] + _ACCENTS[name] + letter[1:] if letter else name * (name in "~^")
        if name in _SYMBOLS or name in _SPACES:
            return _SYMBOLS.get(name, " ")
        if name in _DROPPED:
            if tokens and re.fullmatch(r"\s*(\[[^\]]*\]\s*)+", tokens[-1]):
                tokens.pop()
            for _ in range(_DROPPED[name]):
                self._argument(tokens, depth)
            return ""
        if tokens[-2:] == ["}", "{"] or tokens[-1:] != ["{"]:
            if name[:1].isupper():  # an abbreviation, as the leipzig package defines them
                return name.upper()
            if not _SILENT.fullmatch(name):
                self.unknown.add(name)
            return ""
        text = self._argument(tokens, depth)
        if name == "textipa":
            return text.translate(_TIPA)
        if name == "enquote":
            return f"‘{text}’"
        return text.upper() if name in _SMALL_CAPITALS else text
