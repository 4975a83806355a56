version: 1.2
workflows:
- name: main
  subclass: Galaxy
  publish: true
  primaryDescriptorPath: /annotate-positive-and-negative-mode-together.ga
  testParameterFiles:
  - /annotate-positive-and-negative-mode-together-tests.yml
  authors:
  - name: The mzbayes developers
