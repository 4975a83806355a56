version: 1.2
workflows:
- name: main
  subclass: Galaxy
  publish: true
  primaryDescriptorPath: /annotate-lc-ms-features.ga
  testParameterFiles:
  - /annotate-lc-ms-features-tests.yml
  authors:
  - name: The mzbayes developers
