# Mandarin Chinese, in traditional or simplified characters, split into words as in UD.
# Tags come first, because the attachment rules rely on them.
format: 1
rules:
  - name: punctuation
    match: {pattern: '\p{P}+', not: {form: ['%', '％']}}
    set: {tag: PUNCT}
  - name: a word is not punctuation
    match: {tag: PUNCT, pattern: '.*\w.*'}
    set: {tag: _}
  - name: numerals
    match: {pattern: '[0-9.,]*[0-9]+[萬万億亿%]?|[一二兩两三四五六七八九十百千萬万億亿幾几]+'}
    set: {tag: NUM}
  - name: particles
    match: &particle {form: [的, 之]}
    set: {tag: PART}
  - name: aspect markers
    match: &aspect {form: [了, 著, 着, 過, 过]}
    set: {tag: AUX}
  - name: a word before an aspect marker is a verb
    match: {next: *aspect, not: {tag: [PUNCT, ADJ, PART]}}
    set: {tag: VERB}
  - name: auxiliaries
    match: &auxiliary {form: [被, 會, 会, 能, 能夠, 能够, 可以, 必須, 必须, 應該, 应该]}
    set: {tag: AUX}
  - name: prepositions
    match: &preposition {form: [在, 從, 从, 把, 對, 对, 向, 與, 与, 由, 以, 自, 根據, 根据]}
    set: {tag: ADP}
  - name: postpositions
    match: &postposition {form: [中, 上, 下, 裡, 裏, 里, 內, 内, 之間, 之间, 之中, 期間, 期间]}
    set: {tag: ADP}
  - name: coordinators
    match: {form: [和, 或, 及, 以及, 或者]}
    set: {tag: CCONJ}
  - name: adverbs
    match: &adverb
      form: [也, 都, 就, 還, 还, 才, 又, 再, 卻, 却, 則, 则, 仍, 仍然, 已, 已經, 已经, 曾, 一直, 並, 并,
             而, 不, 只, 將, 将, 所]
    set: {tag: ADV}
  - name: a word between 的 and a mark is a noun
    match: {tag: _, previous: *particle, next: {tag: [PUNCT, ADV, ADP, AUX, VERB]}}
    set: {tag: NOUN}

  - name: a noun modifies the noun right after it
    match:
      tag: [NOUN, PROPN]
      next: {tag: NOUN}
      not: [{head_side: right}, {previous: {tag: NUM}}]
    attach: {to: {}, side: right}
    set: {label: compound}
  - name: a noun before 的 modifies the noun after it
    match:
      tag: [NOUN, PROPN, PRON, ADJ, _]
      next: *particle
      not: [{head_side: right}, {head: {tag: VERB}, label: obj}]
    attach:
      to: &nominal {tag: [NOUN, PROPN]}
      side: right
      stop: &mark {form: ['，', '。', '；', '：']}
      climb: &modifier {label: [compound, amod, nummod, det, clf], head_side: right}
    set: {label: nmod}
  - name: a verb before 的 modifies the noun after it
    match: {tag: VERB, next: *particle, not: {head_side: right}}
    attach: {to: *nominal, side: right, stop: *mark, climb: *modifier}
    set: {label: acl}
  - name: 的 goes to the phrase that it closes
    match: *particle
    attach:
      to: &word {not: {tag: PUNCT}}
      side: left
      climb: {head_side: left, label: [obj, case, aux, flat]}
      leaf: true
    set: {label: case}
  - name: after a verb it marks a relative clause
    match: {form: 的, head: {tag: [VERB, ADJ]}}
    set: {label: mark}
  - name: an aspect marker goes to the verb on its left
    match: *aspect
    attach: {to: {tag: [VERB, ADJ]}, side: left, stop: *mark, leaf: true}
    set: {label: aux}
  - name: a classifier goes to the noun that follows
    match:
      form: [個, 个, 位, 種, 种, 次, 名, 項, 项, 條, 条, 件, 家, 座, 場, 场, 份, 部, 張, 张, 本, 隻]
      previous: {tag: [NUM, DET, PRON, _]}
    attach:
      to: {tag: NOUN, not: {next: *particle}}
      side: right
      stop: *mark
      climb: *modifier
      leaf: true
    set: {tag: NOUN, label: clf}
  - name: a numeral goes to its classifier or unit
    match: {tag: NUM, next: {tag: [NOUN, PROPN, _]}}
    attach: {to: {}, side: right, leaf: true}
    set: {label: nummod}
  - name: a postposition goes to the word before it
    match: *postposition
    attach: {to: *word, side: left, leaf: true}
    set: {label: case}
  - name: a loose preposition goes to the noun that follows
    match: {tag: ADP, not: [*postposition, {head_side: right}]}
    attach:
      to: {tag: [NOUN, PROPN, PRON], not: {next: *particle}}
      side: right
      stop: *mark
      climb: *modifier
      leaf: true
    set: {label: case}
  - name: 於 and 為 after a verb complete it
    match: {form: [於, 于, 為, 为, 到], previous: {tag: VERB}}
    attach: {to: {}, side: left, leaf: true}
    set: {label: mark}
  - name: an adverb goes to the predicate that follows
    match: *adverb
    attach: &predicate
      to: {tag: [VERB, ADJ, AUX]}
      side: right
      stop: *mark
      climb: {label: [aux, cop], head_side: right}
      leaf: true
    set: {label: advmod}
  - name: an auxiliary goes to the verb that follows
    match: *auxiliary
    attach: {to: {tag: VERB}, side: right, stop: *mark, leaf: true}
    set: {label: aux}
  - name: a coordinator goes to the conjunct that follows
    match: {tag: CCONJ, not: {head_side: right}}
    attach: {to: *word, side: right, climb: *modifier, leaf: true}
    set: {label: cc}
  - name: a loose word goes to the verb or noun right after it
    match: {tag: _, attached: false, next: {tag: [VERB, NOUN]}}
    attach: {to: {}, side: right}
  - name: a comma goes to the phrase that it closes
    match: {form: ['，', '；', '：']}
    attach:
      to: *word
      side: left
      climb: {head_side: left, not: {label: [advcl, ccomp, parataxis, conj]}}
      leaf: true
    set: {label: punct}
  - name: an opening mark goes to the phrase that follows
    match: {form: ['（', '“', '《', '「', '、', '·']}
    attach: {to: *word, side: right, climb: *modifier, leaf: true}
    set: {label: punct}
  - name: a closing mark goes to the phrase before it
    match: {form: ['）', '”', '》', '」']}
    attach: {to: *word, side: left, climb: {label: [flat, obj], head_side: left}, leaf: true}
    set: {label: punct}
  - name: the final mark goes to the root
    match: {tag: PUNCT, not: {next: {}}}
    attach: {to: {label: root}, side: left, leaf: true}
    set: {label: punct}
