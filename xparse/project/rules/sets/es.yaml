# Spanish, with contractions and clitics split off as in UD (del = de el, irse = ir se).
# Tags come first, because the attachment rules rely on them.
format: 1
rules:
  - name: punctuation
    match: {pattern: '\p{P}+', not: {form: '%'}}
    set: {tag: PUNCT}
  - name: a word is not punctuation
    match: {tag: PUNCT, pattern: '.*\w.*'}
    set: {tag: _}
  - name: prepositions
    match:
      form: [a, ante, con, contra, de, desde, durante, en, entre, hacia, hasta, mediante, para,
             por, según, sin, sobre, tras]
    set: {tag: ADP}
  - name: determiners
    match:
      form: [el, la, los, las, un, una, unos, unas, su, sus, mi, mis, tu, tus, cada]
    set: {tag: DET}
  - name: coordinators
    match: {form: [y, e, o, u, ni, pero, sino]}
    set: {tag: CCONJ}
  - name: clitics
    match: &clitic {form: [se, me, te, nos, os, le, les]}
    set: {tag: PRON}
  - name: auxiliaries
    match:
      form: [ha, han, he, has, hemos, había, habían, habría, habrían, haya, hayan, hubiera, haber]
      next: {pattern: '.+(ado|ido|ído|to|cho)'}
    set: {tag: AUX}
  - name: a word between an article and a preposition is a noun
    match: {tag: _, previous: {tag: DET}, next: {tag: [ADP, PUNCT, CCONJ, ADJ, VERB, AUX]}}
    set: {tag: NOUN}
  - name: a word after a reflexive clitic is a verb
    match: {tag: _, previous: {form: se}, not: {form: [que, lo]}}
    set: {tag: VERB}

  - name: a clitic goes to the verb that follows
    match: *clitic
    attach: {to: {tag: VERB}, side: right, within: 3, stop: {tag: [PUNCT, ADP]}, leaf: true}
  - name: a clitic after an infinitive or gerund goes to it
    match:
      form: [se, me, te, nos, os, le, les, lo]
      previous: {pattern: '.+(ar|er|ir|ndo)', tag: [VERB, _]}
    attach: {to: {}, side: left, leaf: true}
  - name: reflexive
    match: {form: se}
    set: {label: expl}
  - name: an auxiliary goes to its participle
    match: {tag: AUX, next: {tag: VERB, pattern: '.+([aií]d[oa]s?|to|cho|ndo)'}}
    attach: {to: {}, side: right, leaf: true}
    set: {label: aux}
  - name: an article goes to the noun that follows
    match: {tag: DET}
    attach:
      to: &nominal {tag: [NOUN, PROPN, SYM]}
      side: right
      within: 4
      stop: {tag: [ADP, VERB, AUX, SCONJ, DET]}
      leaf: true
    set: {label: det}
  - name: or else to the next word
    match: {tag: DET, next: {tag: [NUM, ADJ, _]}, not: {head_side: right, head: *nominal}}
    attach: {to: {}, side: right, leaf: true}
    set: {label: det}
  - name: a preposition goes to the noun that follows
    match: {tag: ADP}
    attach:
      to: {tag: [NOUN, PROPN, PRON, NUM, SYM, _]}
      side: right
      within: 5
      stop: {tag: [ADP, VERB, AUX, SCONJ]}
      climb: {label: [nummod, det, amod], head_side: right}
      leaf: true
    set: {label: case}
  - name: a preposition before a verb marks its clause
    match: {tag: ADP, next: {tag: [VERB, AUX, SCONJ]}}
    attach:
      to: {tag: [VERB, AUX]}
      side: right
      climb: &auxiliary {label: [aux, cop]}
      leaf: true
    set: {label: mark}
  - name: que goes to the verb of its clause
    match: {form: que, not: {head_side: right, label: [mark, nsubj, obj, obl, case]}}
    attach: {to: {tag: [VERB, AUX]}, side: right, climb: *auxiliary, leaf: true}
    set: {tag: SCONJ, label: mark}
  - name: a loose negation goes to the verb that follows
    match: {form: no, not: {head_side: right}}
    attach: {to: {tag: [VERB, AUX]}, side: right, within: 3, climb: *auxiliary, leaf: true}
    set: {tag: ADV, label: advmod}
  - name: a coordinator goes to the conjunct that follows
    match: {tag: CCONJ, not: {head_side: right}}
    attach: {to: &word {not: {tag: PUNCT}}, side: right, climb: {head_side: right}, leaf: true}
    set: {label: cc}
  - name: a loose noun after de goes to the noun before it
    match: {tag: [NOUN, PROPN, _], attached: false, previous: {form: de}}
    attach: {to: *nominal, side: left, within: 4}
    set: {label: nmod}
  - name: of two nouns joined by de, the first is the head
    match:
      tag: [NOUN, PROPN]
      previous: {form: de, previous: {tag: NOUN}}
      label: [compound, amod, nmod, _]
    attach: {to: {tag: NOUN}, side: left}
    set: {label: nmod}
  - name: a loose word after a noun is an adjective
    match: {tag: [ADJ, _], attached: false, previous: {tag: NOUN}}
    attach: {to: {}, side: left}
    set: {tag: ADJ, label: amod}
  - name: loose punctuation goes to the phrase that follows
    match: {tag: PUNCT, attached: false}
    attach: {to: *word, side: right, climb: {head_side: right}}
    set: {label: punct}
  - name: the final mark goes to the root
    match: {tag: PUNCT, not: {next: {}}}
    attach: {to: {label: root}, side: left, leaf: true}
    set: {label: punct}
