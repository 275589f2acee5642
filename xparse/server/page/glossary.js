// One line on each tag and relation of Universal Dependencies.

export const TAGS = {
  ADJ: "Adjective: describes a noun (big, old, first)",
  ADP: "Preposition or postposition (in, to, during)",
  ADV: "Adverb: says when, where, how or how much (now, here, very)",
  AUX: "Auxiliary or copula: adds tense, mood or voice (has done, will go, is tall)",
  CCONJ: "Joins equals (and, or, but)",
  DET: "Determiner: picks out a noun (the, this, every, which)",
  INTJ: "Exclamation or answer word (oh, yes, hello)",
  NOUN: "Noun: a kind of person, thing or idea (girl, tree, hope)",
  NUM: "Number (two, 1999)",
  PART: "Particle: a function word of no other class (not, a question marker)",
  PRON: "Pronoun: stands for a noun (she, who, something)",
  PROPN: "Name of a person, place or other single thing",
  PUNCT: "Punctuation mark",
  SCONJ: "Opens a subordinate clause (that, if, because)",
  SYM: "Symbol ($, %, +)",
  VERB: "Verb: an action or an event (run, eat)",
  X: "Other: a foreign word, or a fragment",
};

export const RELATIONS = {
  acl: "A clause that describes a noun (the man who left)",
  advcl: "A clause that says when, why or on what condition (stay if it rains)",
  advmod: "An adverb or a negation (runs fast, not good)",
  amod: "An adjective on a noun (red house)",
  appos: "A second name for the same thing (Sam, my brother)",
  aux: "An auxiliary, under its main verb (has eaten)",
  case: "A preposition or postposition, under its noun (in town)",
  cc: "And, or, but, under the word that it introduces",
  ccomp: "A clause as an object, with a subject of its own (said that she left)",
  clf: "A classifier that goes with a number or a demonstrative",
  compound: "Part of a compound (phone book, give up)",
  conj: "A later item of a list, under the first (bread and wine)",
  cop: "A copula, under the word that it links to the subject (is tall)",
  csubj: "A clause as a subject (what she said is true)",
  dep: "No other relation fits",
  det: "A determiner, under its noun (the house)",
  discourse: "An interjection or a discourse particle (well, oh)",
  dislocated: "A topic set apart at the edge of the clause (my dog, he never barks)",
  expl: "A pronoun that fills a place and means nothing (it rains)",
  fixed: "A later word of a frozen expression (as well as)",
  flat: "A later word of a name, a date or a number (Mary Magdalene)",
  goeswith: "The rest of a word that was written apart by mistake",
  iobj: "A second object, often the receiver (gave her a book)",
  list: "A later item in a list with no grammar, such as an address",
  mark: "A word that opens a clause, under that clause's main word (that, if, to)",
  nmod: "A noun that describes a noun (king of Israel, Sam's house)",
  nsubj: "The subject (the girl reads)",
  nummod: "A number that counts a noun (three sheep)",
  obj: "The object (reads a book)",
  obl: "A noun that gives a place, time, means or the like (sat on the mat)",
  orphan: "Left over where a verb is omitted (and Paul, tea)",
  parataxis: "A clause set beside another with nothing to join them",
  punct: "Punctuation",
  reparandum: "A false start that the speaker corrects",
  root: "The main word of the sentence",
  vocative: "The person spoken to (Lord, help me)",
  xcomp: "A clause or adjective that borrows its subject (wants to go)",
};

const SUBTYPES = {
  "acl:relcl": "A relative clause (the book that I read)",
  "aux:pass": "The auxiliary of a passive (was seen)",
  "compound:prt": "The particle of a verb (give up)",
  "compound:svc": "A later verb in a serial construction",
  "nmod:poss": "A possessor (Sam's house)",
  "nsubj:outer": "The subject of a copula whose predicate is itself a clause",
  "nsubj:pass": "The subject of a passive (he was seen)",
  "obl:agent": "The doer in a passive (seen by Sam)",
};

const lookUp = (table, name) => (Object.hasOwn(table, name) ? table[name] : undefined);

export function explain(field, name) {
  if (field === "tag") return lookUp(TAGS, name) ?? "Not one of UD's tags";
  const base = lookUp(RELATIONS, name.split(":")[0]);
  if (!base) return "Not one of UD's relations";
  return lookUp(SUBTYPES, name) ?? (name.includes(":") ? `A kind of ${name.split(":")[0]}. ${base}` : base);
}

// The commoner of UD's universal features. Any other can be typed in full.
const VALUES = {
  Animacy: "Anim animate, Hum human, Inan inanimate, Nhum non-human",
  Aspect: "Hab habitual, Imp imperfective, Iter iterative, Perf perfective, Prog progressive, Prosp prospective",
  Case: "Abl ablative, Abs absolutive, Acc accusative, All allative, Ben benefactive, Com comitative, Dat dative, Erg ergative, Gen genitive, Ins instrumental, Loc locative, Nom nominative, Par partitive, Voc vocative",
  Clusivity: "Ex exclusive, In inclusive",
  Definite: "Cons construct state, Def definite, Ind indefinite, Spec specific",
  Degree: "Cmp comparative, Dim diminutive, Pos positive, Sup superlative",
  Deixis: "Med medial, Prox proximal, Remt distal",
  Evident: "Fh firsthand, Nfh non-firsthand",
  Foreign: "Yes foreign word",
  Gender: "Com common, Fem feminine, Masc masculine, Neut neuter",
  Mood: "Cnd conditional, Des desiderative, Imp imperative, Ind indicative, Int interrogative, Irr irrealis, Jus jussive, Opt optative, Pot potential, Prp purposive, Sub subjunctive",
  NumType: "Card cardinal, Dist distributive, Mult multiplicative, Ord ordinal",
  Number: "Coll collective, Dual dual, Pauc paucal, Plur plural, Sing singular, Tri trial",
  Person: "0 impersonal, 1 first person, 2 second person, 3 third person, 4 fourth person",
  Polarity: "Neg negative, Pos affirmative",
  Polite: "Form formal, Infm informal",
  Poss: "Yes possessive",
  PronType: "Art article, Dem demonstrative, Emp emphatic, Ind indefinite, Int interrogative, Neg negative, Prs personal, Rcp reciprocal, Rel relative, Tot total",
  Reflex: "Yes reflexive",
  Tense: "Fut future, Imp imperfect, Past past, Pqp pluperfect, Pres present",
  Typo: "Yes misspelled",
  VerbForm: "Conv converb, Fin finite, Inf infinitive, Part participle, Vnoun verbal noun",
  Voice: "Act active, Antip antipassive, Cau causative, Dir direct, Inv inverse, Mid middle, Pass passive, Rcp reciprocal",
};

export const FEATURES = new Map(Object.entries(VALUES).flatMap(([name, values]) =>
  values.split(", ").map((each) => each.split(/ (.*)/)).map(([value, about]) => [`${name}=${value}`, about])));
