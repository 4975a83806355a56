version: 1.2
workflows:
- name: main
  subclass: Galaxy
  publish: true
  primaryDescriptorPath: /build-a-laboratory-library.ga
  testParameterFiles:
  - /build-a-laboratory-library-tests.yml
  authors:
  - name: The mzbayes developers
