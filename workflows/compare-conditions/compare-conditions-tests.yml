- doc: Treatment raises glutathione metabolism
  job:
    Feature table:
      class: File
      path: ../../test-data/table.tsv
    Sample sheet:
      class: File
      path: ../../test-data/samples.tsv
    Polarity: positive
    Mass accuracy (ppm): 5
    Compound database:
      class: File
      path: ../../test-data/compounds.tsv
    Reference group: control
  outputs:
    Report:
      asserts:
        - that: has_text_matching
          expression: '</h1><p>table\.tsv '
    Metabolites:
      asserts:
        - that: has_text_matching
          expression: '\nGlycine\tgly\tC2H5NO2\t(confident|likely)\t.*\tP001\t.*\ttreated\tcontrol\t1\.19.*\t6951228\t'
    Network of each group:
      element_tests:
        2_treated:
          asserts:
            - that: has_text_matching
              expression: 'Glutathione'
    Group statistics:
      asserts:
        - that: has_text_matching
          expression: '\nP001\ttreated\tcontrol\t1\.35'
    Pathway changes:
      asserts:
        - that: has_text_matching
          expression: 'sampling_error\nGlutathione metabolism\tGlutathione metabolism\t0\.\d+\tup\t'
    Pathways:
      asserts:
        - that: has_text_matching
          expression: '\tprobability_control\tprobability_treated'
    Annotations:
      asserts:
        - that: has_text_matching
          expression: '\nP001\t[^\t]+\t[^\t]+\tgly\t[^\t]+\t[^\t]+\t\[M\+H\]\+\t\t[^\t]+\t[^\t]+\t(1|0\.[6-9]\d*)\t'
