- doc: A simulated study as W4M tables, with times in minutes
  job:
    Variable metadata:
      class: File
      path: ../../test-data/w4m_variableMetadata.tsv
    Data matrix:
      class: File
      path: ../../test-data/w4m_dataMatrix.tsv
    Sample metadata:
      class: File
      path: ../../test-data/w4m_sampleMetadata.tsv
    Polarity: positive
    Mass accuracy (ppm): 5
    Compound database:
      class: File
      path: ../../test-data/compounds.tsv
    MS2 spectra:
      class: File
      path: ../../test-data/spectra.mgf
    Spectral library:
      class: File
      path: ../../test-data/library.msp
  outputs:
    Metabolites:
      asserts:
        - that: has_text_matching
          expression: '\nGlycine\tgly\tC2H5NO2\t(confident|likely)\t.*\tM76T48\t.*\t6951228\t'
    Metabolites for MetaboAnalyst:
      asserts:
        - that: has_text_matching
          expression: '\nLabel,control,.*\n(.*\n)*Glycine,6951228'
    Methods:
      asserts:
        - that: has_text_matching
          expression: 'at a mass accuracy of 5 ppm.*by entropy similarity.*Change was tested'
    Annotations:
      asserts:
        - that: has_text_matching
          expression: '\nM76T48\t[^\t]+\t[^\t]+\tgly\t[^\t]+\t[^\t]+\t\[M\+H\]\+\t\t[^\t]+\t[^\t]+\t(1|0\.[6-9]\d*)\t'
        - that: has_text_matching
          expression: '\nM132T236\t[^\t]+\t[^\t]+\tleu\t[^\t]+\t[^\t]+\t\[M\+H\]\+\t\t[^\t]+\t[^\t]+\t(1|0\.[6-9]\d*)\t'
        - that: has_text_matching
          expression: '\nM76T48\t76\.03916\t47\.89'
    Annotated variable metadata:
      asserts:
        - that: has_text_matching
          expression: '\nM76T48\t76\.03916\t0\.7983\t.*Glycine'
    Pathways:
      asserts:
        - that: has_text_matching
          expression: '\nUrea cycle\tUrea cycle\t(1|0\.[7-9]\d*)\t'
    Pathway changes:
      asserts:
        - that: has_text_matching
          expression: 'sampling_error\nGlutathione metabolism\tGlutathione metabolism\t0\.\d+\tup\t'
    Network for Cytoscape:
      asserts:
        - that: has_text_matching
          expression: 'Glycine . L-Serine'
    Report:
      asserts:
        - that: has_text_matching
          expression: 'Glutathione metabolism'
