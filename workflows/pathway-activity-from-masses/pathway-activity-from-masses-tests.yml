- doc: A feature table in positive mode
  job:
    Masses:
      class: File
      path: ../../test-data/table.tsv
    Polarity: positive
    Mass accuracy (ppm): 5
    Compound database:
      class: File
      path: ../../test-data/compounds.tsv
  outputs:
    Pathways:
      asserts:
        - that: has_text_matching
          expression: '\nUrea cycle\tUrea cycle\t(1|0\.9\d*)\t'
        - that: has_text_matching
          expression: '\nCitrate cycle\tCitrate cycle\t0\.[0-4]'
    Candidates of each mass:
      asserts:
        - that: has_text_matching
          expression: '\nP001\t75\.0318\d*\t1\tgly\t'
