"""The abbreviations of the Leipzig Glossing Rules, and their usual variants, in UD's terms."""

import re
from functools import lru_cache

# Those with several meanings are left out: OBL, COMP, SUB, SUBJ, REL, PART, INT, AOR, IMPF.
_MEANINGS = """
Number: Sing SG SING, Plur PL PLUR, Dual DU DUAL, Tri TRI TRIAL, Pauc PAUC
Gender: Masc M MASC, Fem F FEM, Neut NEUT
Animacy: Anim ANIM, Inan INAN INANIM, Hum HUM, Nhum NHUM
Clusivity: In INCL, Ex EXCL
Case: Nom NOM, Acc ACC, Erg ERG, Abs ABS, Dat DAT, Gen GEN, Voc VOC, Loc LOC, Abl ABL, All ALL
Case: Ins INS INST INSTR, Com COM COMIT, Ben BEN, Ess ESS, Ine INE INESS, Ill ILL, Lat LAT
Case: Ela ELA ELAT, Ade ADE ADESS, Abe ABESS, Per PERL, Equ EQU, Tra TRANSL, Par PRTV PTV
Definite: Def DEF, Ind INDF INDEF, Cons CONS CSTR CONSTR, Spec SPEC
PronType: Dem DEM, Art ART
NumType: Ord ORD, Card CARD
Degree: Cmp CMPR, Sup SUPL SPRL, Dim DIM, Aug AUG
VerbForm: Inf INF, Part PTCP, Conv CVB, Ger GER, Vnoun VN VNOUN MSD
Mood: Ind IND INDIC, Imp IMP IMPER, Sub SBJV, Cnd COND CND, Irr IRR, Opt OPT, Jus JUS JUSS
Mood: Pot POT, Des DES DESID, Nec NEC, Imp PROH
Tense: Past PST PAST PRET, Pres PRS PRES, Fut FUT, Pqp PLUPRF PQP
Aspect: Perf PFV PRF PERF, Imp IPFV, Prog PROG, Hab HAB, Iter ITER, Prosp PROSP
Voice: Pass PASS, Cau CAUS CAU, Antip ANTIP, Mid MID, Inv INV, Rcp RECP RECIP
Polarity: Neg NEG PROH
Reflex: Yes REFL
Polite: Form HON
"""
Feature = tuple[str, str]
FEATURES: dict[str, tuple[Feature, ...]] = {}
for _feature, _values in re.findall(r"(\w+): (.*)", _MEANINGS):
    for _value, *_names in map(str.split, _values.split(", ")):
        for _name in _names:
            FEATURES[_name] = (*FEATURES.get(_name, ()), (_feature, _value))

PERSONS = frozenset("123")
SUBJECTS = frozenset({"SBJ", "SUBJ", "S", "A", "AGT", "ACT"})
OBJECTS = frozenset({"OBJ", "O", "P", "IO", "DO", "UND", "PAT"})
POSSESSORS = frozenset({"POSS", "PSR"})
_KNOWN = {*FEATURES, *PERSONS, *SUBJECTS, *OBJECTS, *POSSESSORS, "NSG"}

# In lower case these are words of English, and at the start of a gloss the next are words or names.
_ENGLISH = re.compile("all|ill|pass|past|sing|art|card|dim|pot|mid|trial|hum|act|pat|do|imp|cons")
_FOREIGN = re.compile("ben|nom|dat|gen|du|des|com|ela|ade|ger|jus|dem|pres|pret|und|abs|hab")
_PERSON = re.compile(r"([123])(.+)|(SG|PL|DU)([123])", re.IGNORECASE)
_AFTER_PERSON = re.compile("|".join(sorted({*_KNOWN, "D", "N"}, key=len, reverse=True)))
_LETTERS = {"S": "SG", "P": "PL", "D": "DU", "N": "NEUT"}


@lru_cache(maxsize=4096)
def abbreviations_in(piece: str, is_first: bool = False) -> tuple[str, ...]:
    """The known ones that a run of letters and digits consists of.

    >>> [abbreviations_in(piece) for piece in ("Dat", "3sf", "1sPOSS", "all", "AOR")]
    [('DAT',), ('3', 'SG', 'F'), ('1', 'SG', 'POSS'), (), ()]
    """
    if found := _PERSON.fullmatch(piece):
        return _with_person(found[1] or found[4], found[2] or found[3])
    if (name := piece.upper()) == piece:
        return (name,) * (name in _KNOWN)
    is_english, is_foreign = (words.fullmatch(piece.lower()) for words in (_ENGLISH, _FOREIGN))
    if (is_first and (is_english or is_foreign)) or (is_english and piece.islower()):
        return ()
    if piece in ("Imp", "Ind"):  # UD's own names, each for values of two features
        return ()
    names = tuple(part.upper() for part in re.split("(?<=[a-z])(?=[A-Z])", piece))
    return names if all(name in _KNOWN and len(name) > 1 for name in names) else ()


def _with_person(person: str, rest: str) -> tuple[str, ...]:
    # S and P may be a number or a role. 11S and 3SM may speak of a noun class.
    if rest in ("S", "P", "SM", "OM") or any(map(str.isdigit, rest)):
        return ()
    names = _AFTER_PERSON.findall(rest.upper())
    if "".join(names) != rest.upper() or rest in ("nd", "rd", "st"):
        return ()
    if rest.lower() == "ns":
        return person, "NSG"
    for index, name in enumerate(names):
        if name == "N" or not {"SG", "PL", "DU", "SING", "PLUR"} & {*names}:
            names[index] = _LETTERS.get(name, name)
    return (person, *names)
