- doc: Three confirmed features
  job:
    Feature table:
      class: File
      path: ../../test-data/table.tsv
    Confirmed identities:
      class: File
      path: ../../test-data/confirmed.tsv
    Polarity: positive
    Mass accuracy (ppm): 5
    Compound database:
      class: File
      path: ../../test-data/compounds.tsv
    Add the built-in database: false
    Source: "Mix 1, Ann's β run"
  outputs:
    What was learned:
      asserts:
        - that: has_text_matching
          expression: '\tBetaine\tlearned\tbet\t94\.8\t'
        - that: has_text_matching
          expression: '\tL-Leucine\tlearned\tleu\t23[56]'
