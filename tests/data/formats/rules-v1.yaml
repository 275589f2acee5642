format: 1
rules:
  - name: an article goes to the next noun phrase
    match:
      form: [el, no]
      pattern: '\p{L}+'
      tag: [DET, _]
      label: _
      attached: false
      next: {not: {tag: PUNCT}}
    attach:
      to: &noun {tag: NOUN}
      side: right
      within: 3
      stop: {tag: VERB}
      climb: {label: compound, head_side: right, head: *noun}
      leaf: true
    set: {tag: DET, label: det}
  - match: {tag: _, previous: *noun}
    set: {tag: PUNCT}
