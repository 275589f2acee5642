xparse_corrections: 1

merge:
  default: left
  tags:
    DET: siblings

swap:
  pairs:
  - [AUX, VERB]

spontaneous:
  default: right-verb
  words:
    no: {attach: left, tag: ADP, label: case}
    ka: root
