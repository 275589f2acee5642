"""A sentence with its CoNLL-U columns."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import conllu
from conllu.parser import parse_pair_value

from xparse.corpus.tokenize.spacing import bare_name
from xparse.support.errors import InputError
from xparse.support.spool import QuickToPickle

MAX_WORDS = 2000
# The comments by which a sentence remembers the passage, or the line, that it came from.
PART_OF, POSITION = "part_of", "input_position"
# These hold for every sentence of a passage. The times are those of the whole passage.
SPEAKER, START_TIME, END_TIME = "speaker", "start_ms", "end_ms"


def range_line(start: int, end: int, form: str, misc: str = "_") -> str:
    """The line of a multiword token that covers the word indices `start:end`."""
    return "\t".join([f"{start + 1}-{end}", form, *"_______", misc])


def moved_range(before: int, line: str, shift: int) -> tuple[int, str]:
    """An entry of `extra_lines` for a multiword token, so many words later."""
    span, form, *_, misc = line.split("\t")
    end = int(span.partition("-")[2]) + shift
    return before + shift, range_line(before + shift, end, form, misc)


@dataclass(slots=True)
class Sentence(QuickToPickle):
    """One list for each column, one entry for each syntactic word.

    `forms` are the words. A head is 0 for the root and otherwise counts words from 1. What is
    unknown in `tags`, `heads` or `labels` is None. The other columns are raw text, `_` included,
    so that they are written back unchanged.

    >>> Sentence.from_words(["It", "rains"]).heads
    [None, None]
    """

    forms: list[str]
    lemmas: list[str]
    tags: list[str | None]
    xpos: list[str]
    feats: list[str]
    heads: list[int | None]
    labels: list[str | None]
    deps: list[str]
    misc: list[str]
    comments: list[str] = field(default_factory=list)
    # Multiword tokens and empty nodes: (number of words before the line, the raw line).
    extra_lines: list[tuple[int, str]] = field(default_factory=list)
    # A passage such as a verse holds several sentences: the word index at which each later one
    # starts.
    breaks: tuple[int, ...] = ()
    # Where a passage was joined from sentences, the comments of each.
    part_comments: tuple[tuple[str, ...], ...] = field(default=(), compare=False)
    path: str = field(default="", compare=False)
    line: int = field(default=0, compare=False)

    @classmethod
    def from_words(
        cls, words: Iterable[str], sent_id: str | None = None, path: str = "", line: int = 0
    ) -> "Sentence":
        """An unannotated sentence of `words`, with `sent_id`. Errors cite `path` and `line`."""
        forms = list(words)
        n = len(forms)
        return cls(
            forms=forms,
            lemmas=["_"] * n,
            tags=[None] * n,
            xpos=["_"] * n,
            feats=["_"] * n,
            heads=[None] * n,
            labels=[None] * n,
            deps=["_"] * n,
            misc=["_"] * n,
            comments=[] if sent_id is None else [f"# sent_id = {sent_id}"],
            path=path,
            line=line,
        )

    def __len__(self) -> int:
        return len(self.forms)

    @property
    def words(self) -> list[str]:
        """The forms in NFC: what models and comparisons see."""
        return [unicodedata.normalize("NFC", form) for form in self.forms]

    @property
    def sent_id(self) -> str | None:
        """The value of the `# sent_id` comment, or None."""
        return (found := self.metadata("sent_id")) and bare_name(found)

    @property
    def has_tree(self) -> bool:
        """Whether any head is known."""
        return any(head is not None for head in self.heads)

    def metadata(self, key: str) -> str | None:
        """The value of the comment `# key = value`."""
        for comment in self.comments:
            name, value = parse_pair_value(comment[1:]) if key in comment else ("", None)
            if name == key and value is not None:
                return value
        return None

    def misc_value(self, index: int, key: str) -> str | None:
        for item in self.misc[index].split("|"):
            name, value = parse_pair_value(item)
            if name == key and value is not None:
                return value
        return None

    def tokens(self) -> Iterator[tuple[str, bool]]:
        """Surface tokens, a multiword token as one, each with whether a space follows."""
        for form, misc in self.token_columns():
            yield form, "SpaceAfter=No" not in misc.split("|")

    def token_columns(self) -> Iterator[tuple[str, str]]:
        """FORM and MISC of the surface tokens."""
        ranges = {before: line.split("\t") for before, line in self.range_lines()}
        index = 0
        while index < len(self):
            if columns := ranges.get(index):
                form, misc, index = columns[1], columns[9], int(columns[0].partition("-")[2])
            else:
                form, misc, index = self.forms[index], self.misc[index], index + 1
            yield form, misc

    def surface_text(self) -> str:
        return "".join(form + " " * spaced for form, spaced in self.tokens()).rstrip(" ")

    def range_lines(self) -> list[tuple[int, str]]:
        return [entry for entry in self.extra_lines if "-" in entry[1].partition("\t")[0]]

    def line_of(self, index: int) -> int:
        """The line of a word in the CoNLL file that the sentence came from."""
        extras = sum(before <= index for before, _ in self.extra_lines)
        return self.line + len(self.comments) + extras + index

    def error(self, cause: str, index: int | None = None) -> InputError:
        return InputError(cause, self.path, self.line if index is None else self.line_of(index))

    def annotated(
        self,
        tags: Iterable[str | None],
        heads: Iterable[int | None],
        labels: Iterable[str | None],
    ) -> "Sentence":
        """A copy with this analysis. DEPS and empty nodes belong to the old one, and go."""
        return replace(
            self,
            tags=list(tags),
            heads=list(heads),
            labels=list(labels),
            deps=["_"] * len(self),
            extra_lines=self.range_lines(),
        )

    def unannotated(self, keep_tags: bool = False) -> "Sentence":
        """A copy without the tree, and without tags unless they are kept."""
        unknown = [None] * len(self)
        return self.annotated(self.tags if keep_tags else unknown, unknown, unknown)

    def without_morphology(self) -> "Sentence":
        """A copy without lemmas and features, so that a parser predicts them."""
        return replace(self, lemmas=["_"] * len(self), feats=["_"] * len(self))

    def with_identity(self, sent_id: str) -> "Sentence":
        """A copy with the `sent_id` and `text` comments that valid CoNLL-U needs, if missing."""
        comments = list(self.comments)
        if self.sent_id is None:
            comments.append(f"# sent_id = {sent_id}")
        if self.metadata("text") is None:
            comments.append(f"# text = {self.surface_text()}")
        return replace(self, comments=comments)

    def without_comment(self, key: str) -> "Sentence":
        """A copy without `# key = value`."""
        others = [line for line in self.comments if line[1:].partition("=")[0].strip() != key]
        return replace(self, comments=others)

    def spans(self) -> list[tuple[int, int]]:
        """The (start, end) word indices of the passage's sentences."""
        return list(zip((0, *self.breaks), (*self.breaks, len(self)), strict=True))

    def split(self) -> list["Sentence"]:
        """A passage's sentences, with the ids `ID-s1`, `ID-s2` and so on."""
        if not self.breaks:
            return (
                [replace(self, comments=[*self.part_comments[0]])] if self.part_comments else [self]
            )
        sent_id, position = self.sent_id, self.metadata(POSITION)
        origin = [f"# {POSITION} = {position}" if position else f"# {PART_OF} = {sent_id}"]
        keys = SPEAKER, START_TIME, END_TIME
        spoken = [f"# {key} = {value}" for key in keys if (value := self.metadata(key))]
        parts = []
        for number, (start, end) in enumerate(self.spans()):
            comments = [f"# sent_id = {sent_id}-s{number + 1}", *origin] if sent_id else []
            comments += spoken
            parts.append(self._part(start, end))
            parts[-1].comments = [*self.part_comments[number]] if self.part_comments else comments
        return parts

    def _part(self, start: int, end: int) -> "Sentence":
        part = Sentence.from_words(self.forms[start:end], None, self.path, self.line)
        for column in ("lemmas", "tags", "xpos", "feats", "misc"):
            setattr(part, column, getattr(self, column)[start:end])
        for before, line in self.range_lines():
            if start <= before < end:
                part.extra_lines.append(moved_range(before, line, -start))
        return part

    def to_conllu(self) -> str:
        """The sentence as CoNLL-U text, with the blank line that ends it."""
        rows = zip(
            range(1, len(self) + 1),
            self.forms,
            self.lemmas,
            self.tags,
            self.xpos,
            self.feats,
            self.heads,
            self.labels,
            self.deps,
            self.misc,
            strict=True,
        )
        lines = [
            f"{number}\t{form}\t{lemma}\t{tag or '_'}\t{xpos}\t{feats}\t"
            f"{'_' if head is None else head}\t{label or '_'}\t{deps}\t{misc}"
            for number, form, lemma, tag, xpos, feats, head, label, deps, misc in rows
        ]
        for before, line in reversed(self.extra_lines):
            lines.insert(before, line)
        return "\n".join([*self.comments, *lines, "\n"])

    def to_tokenlist(self) -> conllu.TokenList:
        """The sentence as a `conllu.TokenList`."""
        return conllu.parse(self.to_conllu())[0]
