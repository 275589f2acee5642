"""Running text to words and sentences: by rules, and by what a text and its trees show."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import Any

from xparse.corpus.sentence import Sentence
from xparse.corpus.tokenize import stored
from xparse.corpus.tokenize.break_model import BreakModel
from xparse.corpus.tokenize.chunk_rules import ChunkRules
from xparse.corpus.tokenize.cuts import learn_cuts, without_marks
from xparse.corpus.tokenize.habits import Habits, has_capitals
from xparse.corpus.tokenize.languages import LANGUAGES, languages_of
from xparse.corpus.tokenize.learning import CorpusEvidence, clitic_key
from xparse.corpus.tokenize.letters import Letters, learn_letters
from xparse.corpus.tokenize.multiwords import Multiwords
from xparse.corpus.tokenize.patterns import token_pattern
from xparse.corpus.tokenize.phrases import Phrases
from xparse.corpus.tokenize.scripts import require_word_spaces
from xparse.corpus.tokenize.sentence_breaks import ends_sentence, find_breaks
from xparse.corpus.tokenize.spacing import WORD_HINT, chunks_of
from xparse.corpus.tokenize.tokens import Tokens
from xparse.corpus.tokenize.trees import TreeTokens, chunks_in, with_plain_cuts
from xparse.corpus.tokenize.unspaced.clusters import RUN, has_word_spaces, is_unspaced_script
from xparse.support.spool import Spool

Translations = Callable[[], Sequence[Collection[str]]]
_FIRST_LINES = 2000
_FEWEST_ENDED = 0.2  # of the lines, in a text that ends its sentences with marks


@dataclass(frozen=True, repr=False)
class Tokenizer(ChunkRules):
    """Splits text close to the way UD treebanks do.

    >>> english = Tokenizer().for_languages("en")
    >>> [s.forms for s in english.passage("Dr. Lee's here. Isn't she?").split()]
    [['Dr.', 'Lee', "'s", 'here', '.'], ['Is', "n't", 'she', '?']]
    """

    breaks: BreakModel = field(default_factory=BreakModel)
    phrases: Phrases = field(default_factory=Phrases)
    multiwords: Multiwords = field(default_factory=Multiwords)
    # How many more times the trees cut between letters without a range line than with one.
    plain_cuts: int = 0

    def __repr__(self) -> str:
        # Cache keys hash this, and the order of a set differs from one process to the next.
        return f"Tokenizer.from_dict({self.to_dict()})"

    @classmethod
    def learn(
        cls,
        lines: Iterable[str],
        is_generic: bool = False,
        more: Iterable[str] = (),
        translations: Translations = tuple,
    ) -> "Tokenizer":
        """From running text. If `is_generic`, its letters and its language are not looked for.

        A script without spaces also gains from `more` lines, and from `translations`, which
        gives the words of a translation for each of the `lines`.
        """
        texts = Spool(lines)
        is_unspaced = is_unspaced_script(islice(texts, _FIRST_LINES))
        chunked = Spool(chunks_of(RUN.sub(" ", text) if is_unspaced else text) for text in texts)
        letters = Letters() if is_generic else learn_letters(chunked)
        capitals = has_capitals("\n".join(map(" ".join, islice(chunked, _FIRST_LINES))))
        evidence = CorpusEvidence((_tokens(chunks, letters) for chunks in chunked), capitals)
        known = cls().for_languages(*(LANGUAGES if is_generic else languages_of(evidence.words)))
        learned = cls(
            evidence.abbreviations(known.abbreviations),
            evidence.proclitics(known.proclitics),
            evidence.enclitics(known.enclitics),
            evidence.has_ordinals(),
            letters=letters,
        )
        return learned.with_text(chain(texts, more), translations) if is_unspaced else learned

    @classmethod
    def from_words(cls, sentences: Iterable[Sequence[str]]) -> "Tokenizer":
        """From text that is cut into words already, which shows its letters and its language."""
        spooled, every = Spool(sentences), cls().for_languages(*LANGUAGES)
        counts = Counter(clitic_key(word) for words in spooled for word in words)
        letters = learn_letters(spooled, every.proclitics | every.enclitics)
        learned = cls(letters=letters)
        if is_unspaced_script(map(" ".join, islice(spooled, _FIRST_LINES))):
            from xparse.corpus.tokenize.unspaced.induction import from_words

            learned = replace(learned, lexicon=from_words(chain.from_iterable(spooled)))
        return learned.for_languages(*languages_of(counts))

    def for_languages(self, *codes: str) -> "Tokenizer":
        """With the clitics of those of them that are known."""
        known = [LANGUAGES[code] for code in codes if code in LANGUAGES]
        return replace(
            self,
            proclitics=self.proclitics.union(*(each.proclitics for each in known)),
            enclitics=self.enclitics.union(*(each.enclitics for each in known)),
        )

    def with_letters(self, marks: str) -> "Tokenizer":
        """The user's word overrules the clitics and cuts that have these marks."""
        if not marks:
            return self
        named = set(clitic_key(marks)) - {" "}
        return replace(
            self,
            letters=self.letters | Letters.named(marks),
            proclitics=frozenset(filter(named.isdisjoint, self.proclitics)),
            enclitics=frozenset(filter(named.isdisjoint, self.enclitics)),
            cuts=without_marks(self.cuts, named),
        )

    def with_text(self, lines: Iterable[str], translations: Translations = tuple) -> "Tokenizer":
        """With the words of a text in a script without spaces, unless it has such words already."""
        if self.lexicon.words:
            return self
        lines = iter(lines)
        if not is_unspaced_script(first := list(islice(lines, _FIRST_LINES))):
            return self
        # Numba and scipy are for learning only.
        from xparse.corpus.tokenize.unspaced.induction import of_text

        texts, start = Spool(chain(first, lines)), [line for line in first if line.strip()]
        if not (found := of_text(texts, translations)):
            return self
        learned = replace(self, lexicon=found.after(self.lexicon))
        is_marked = sum(map(ends_sentence, start)) >= _FEWEST_ENDED * len(start)
        if self.breaks or is_marked or has_word_spaces(" ".join(start)):
            return learned
        learned = replace(learned, has_final_marks=False)
        sample = islice(texts, 0, None, 1 + len(texts) // _FIRST_LINES)
        cut = [tokens for line in sample if (tokens := learned._tokens(line, Habits())).forms]
        return replace(learned, breaks=BreakModel.of_lines(cut))

    def with_words(self, entries: Iterable[str]) -> "Tokenizer":
        """With a dictionary's words, which help to cut a script without spaces."""
        entries = list(entries)
        if not (self.lexicon or is_unspaced_script(entries)):
            return self
        return replace(self, lexicon=self.lexicon.with_listed(entries))

    def with_trees(self, trees: Sequence[Sentence]) -> "Tokenizer":
        """A tokenizer that also finds tokens, sentences and words as these trees have them."""
        if not (sentences := [TreeTokens.of(tree) for tree in trees if len(tree)]):
            return self
        texts = [each.tokens.text() for each in sentences]
        learned, habits = self, Habits.of_text(texts)
        if self.lexicon or is_unspaced_script(texts):
            from xparse.corpus.tokenize.unspaced.correcting import corrected

            chunks = (chunk for each in sentences for chunk in chunks_in(each.tokens))
            learned = replace(self, lexicon=corrected(self.lexicon, chunks))
        split = {token for each in sentences for token in each.multiword_tokens()}
        chunked = [chunks_in(each.tokens) for each in sentences]
        learned = replace(learned, cuts=learn_cuts(chunked, learned.by_rules, self.cuts, split))
        words, lead = with_plain_cuts(sentences, learned.split_chunk)
        habits = replace(habits, has_word_spaces=False)
        cut = [found for text in texts if (found := learned._tokens(text, habits, False)).forms]
        return replace(
            learned,
            breaks=self.breaks.with_sentences(cut, habits, self.abbreviations),
            phrases=self.phrases.with_tokens([each.tokens for each in sentences]),
            multiwords=self.multiwords.with_tokens(words),
            plain_cuts=self.plain_cuts + lead,
        )

    def to_dict(self) -> dict[str, Any]:
        return stored.written(vars(self))

    @classmethod
    def from_dict(cls, saved: object) -> "Tokenizer":
        return cls(**stored.read(saved))

    def passage(
        self,
        text: str,
        sent_id: str | None = None,
        path: str = "",
        line: int = 0,
        habits: Habits | None = None,
    ) -> Sentence:
        """The text's words in NFC, with `SpaceAfter=No` and the breaks between its sentences.

        `habits` are those of the whole text that it is from.
        """
        if not (self.lexicon or text.isascii()):
            require_word_spaces(chunks_of(text), path, line)
        habits = habits or Habits.of_passage(text)
        tokens = self._tokens(text, habits)
        tokens.breaks = find_breaks(tokens.forms, tokens.spaced, habits, self.abbreviations)
        if self.breaks:
            tokens = tokens.with_breaks(self.breaks.revised(tokens, habits.has_word_spaces))
        if self.phrases:
            tokens = self.phrases.applied(tokens)
        splits = self.multiwords.split_all(tokens.forms) if self.multiwords else None
        return tokens.sentence(splits, self.plain_cuts > 0, sent_id, path, line)

    def _tokens(self, text: str, habits: Habits, is_whole: bool = True) -> Tokens:
        cuts_runs = bool(self.lexicon) and not habits.has_word_spaces
        forms: list[str] = []
        spaced: list[bool] = []
        pieces = WORD_HINT.split(text) if cuts_runs else [text]
        for count, piece in enumerate(pieces, 1):
            chunks, ends_text = chunks_of(piece), count == len(pieces)
            for number, chunk in enumerate(chunks, 1):
                if chunk.isalpha() and not cuts_runs:
                    forms.append(chunk)
                else:
                    is_last = is_whole and ends_text
                    if number < len(chunks):
                        is_last = _is_no_initial(chunk, chunks[number], habits)
                    words = self.split_chunk(chunk, is_last, cuts_runs)
                    forms += words
                    spaced += [False] * (len(words) - 1)
                spaced.append(ends_text or number < len(chunks))
        return Tokens(forms, spaced)


def _is_no_initial(chunk: str, following: str, habits: Habits) -> bool:
    """As in `plan B. Nobody came`, where no name follows the letter."""
    is_letter = chunk[1:] == "." and chunk[0].isupper()
    return is_letter and following.istitle() and following.rstrip(",").lower() in habits.ordinary


def _tokens(chunks: Sequence[str], letters: Letters) -> list[str]:
    find = token_pattern(letters).findall
    return [token for chunk in chunks for token in ([chunk] if chunk.isalpha() else find(chunk))]
