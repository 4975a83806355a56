# Jobs on the Galaxy server itself, with mzbayes installed in a virtual environment at /opt/mzbayes.
runners:
  local:
    load: galaxy.jobs.runners.local:LocalJobRunner
    workers: 3

execution:
  default: mzbayes
  environments:
    mzbayes:
      runner: local
      local_slots: 2
      env:
        - execute: export PATH="/opt/mzbayes/bin:$PATH"
    server:
      runner: local

tools:
  - {class: local, environment: server}
  - {id: __DATA_FETCH__, environment: server}
