- doc: A table with its true identities
  job:
    Feature table:
      class: File
      path: ../../test-data/table.tsv
    Known identities:
      class: File
      path: ../../test-data/identities.tsv
    Polarity: positive
    Mass accuracy (ppm): 5
    Compound database:
      class: File
      path: ../../test-data/compounds.tsv
  outputs:
    Accuracy:
      asserts:
        - that: has_text_matching
          expression: '\ncompound\t115\t(1|0\.[7-9]\d*)\t'
        - that: has_text_matching
          expression: '\nformula\t115\t(1|0\.[89]\d*)\t'
    Evaluated features:
      asserts:
        - that: has_text_matching
          expression: '\nP001\t.*Glycine'
    Accuracy on simulated data:
      asserts:
        - that: has_text_matching
          expression: '\ncompound\t[1-9]\d*\t'
