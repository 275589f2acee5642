"""What the gloss aligner knows of English and of the Leipzig Glossing Rules' abbreviations."""

import re


def _table(text: str) -> dict[str, list[str]]:
    rows = (entry.split() for entry in text.split(","))
    return {first: rest for first, *rest in rows}


_IRREGULAR = _table(
    """be am is are was were been being 'm 're, have has had 've, do does did done, go goes went
    gone, will 'll wo would 'd shall, can ca could cannot, not n't, a an, this these, that those,
    who whom, arise arose arisen, awake awoke, bear bore born borne, beat beaten, become became,
    begin began begun, bend bent, bind bound, bite bit bitten, bleed bled, blow blew blown,
    break broke broken, bring brought, build built, burn burnt, buy bought, catch caught,
    choose chose chosen, come came, creep crept, die dying dead, dig dug, draw drew drawn,
    dream dreamt, drink drank drunk, drive drove driven, eat ate eaten, fall fell fallen, feed fed,
    feel felt, fight fought, find found, flee fled, fly flew flown, forget forgot forgotten,
    forgive forgave forgiven, freeze froze frozen, get got gotten, give gave given, grind ground,
    grow grew grown, hang hung, hear heard, hide hid hidden, hold held, keep kept, kneel knelt,
    know knew known, lay laid, lead led, learn learnt, leave left, lend lent, lie lain, light lit,
    lose lost, make made, mean meant, meet met, pay paid, ride rode ridden, ring rang rung,
    rise rose risen, run ran, say said, see saw seen, seek sought, sell sold, send sent, sew sewn,
    shake shook shaken, shine shone, shoot shot, show shown, sing sang sung, sink sank sunk,
    sit sat, sleep slept, speak spoke spoken, spend spent, spin spun, spit spat, stand stood,
    steal stole stolen, stick stuck, sting stung, strike struck, swear swore sworn, sweep swept,
    swim swam swum, take took taken, teach taught, tear tore torn, tell told, think thought,
    throw threw thrown, understand understood, wake woke woken, wear wore worn, weave wove woven,
    weep wept, win won, write wrote written, child children, foot feet, goose geese, knife knives,
    man men, mouse mice, ox oxen, person people, thief thieves, tooth teeth, wife wives,
    wolf wolves, woman women, good better best, bad worse worst, one 1, two 2, three 3"""
)
BASE_FORMS = {form: base for base, forms in _IRREGULAR.items() for form in forms}

_PRONOUNS = _table(
    """1s i me my mine myself, 1p we us our ours ourselves, 2s you your yours yourself,
    2p you your yours yourselves, 3m he him his himself, 3f she her hers herself,
    3n it its itself, 3p they them their theirs themselves"""
)
POSSESSIVES = frozenset({"my", "our", "your", "his", "her", "its", "their"})
_GRAMS = _table(
    """neg not no never, proh not, def the, det the a this that, art the a, indf a some, indef a,
    dem this that, prox this here, dist that there, fut will, irr will, cop be 's, exist there be,
    aux be have do, prog be, cont be, perf have, prf have, pass be, gen of 's, poss of 's, dat to
    for, all to, dir to, ben for, loc in at on, iness in, ill into, ade at on, abl from, ela from,
    ins with by, inst with by, instr with by, com with, comit with, erg by, conj and, coord and,
    comp that, compl that, c that, rel that who which, cond if, purp to, inf to, caus make let,
    cause make let, des want, desid want, pot can, abil can, hort let, quot say, cmpr more than,
    refl myself yourself himself herself itself ourselves themselves, recp each other"""
)
FUNCTION_WORDS = frozenset(
    """a the be have do will can may might must should not 's of to in at on by for from with as
    into and or but that this there if so than who which up out""".split()  # noqa: SIM905
).union(*_PRONOUNS.values())

# 1SG, 3.PL, 3sf, 2DU, 3Fem, 1sPOSS, SG1
_NUMBER = r"sing|sg|plur|pl|du|nsg|ns|s|p|d"
_PERSON = re.compile(
    rf"(?<![a-z0-9])(?:(?P<before>sg|pl)\.?)?(?P<person>[123])(?![0-9])[.:_-]?"
    rf"(?P<early>masc|fem|[mf](?=[sp]))?[.:_-]?(?P<number>{_NUMBER})?[.:_-]?"
    r"(?P<gender>masc|fem|neut|[mfn](?![a-z]))?"
)


def gram_words(gram: str) -> list[str]:
    """The base forms that an abbreviation in lower case may be translated by."""
    return _GRAMS.get(gram, [])


def pronoun_family(word: str) -> list[str]:
    """`he` for `him`, and so on: glosses seldom have the case that the translation has."""
    return [form for forms in _PRONOUNS.values() if word in forms for form in forms]


def person_words(gloss: str) -> list[frozenset[str]]:
    """For each person that a gloss in lower case marks, the pronouns that may translate it."""
    found = []
    for mark in _PERSON.finditer(gloss):
        person, number = mark["person"], mark["number"] or mark["before"]
        gender = mark["early"] or mark["gender"]
        singular = [f"3{g}" for g in (gender or "mfn")[: 1 if gender else 3]]
        keys = []
        if number in ("sing", "sg", "s", None):
            keys += [*singular, "3n"] if person == "3" else [f"{person}s"]
        if number not in ("sing", "sg", "s") and (number or not gender):
            keys.append(f"{person}p")
        found.append(frozenset(form for key in keys for form in _PRONOUNS.get(key, ())))
    return list(dict.fromkeys(found))
