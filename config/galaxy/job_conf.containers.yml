# Each job in the image that its tool names. Uploads stay on the server.
runners:
  local:
    load: galaxy.jobs.runners.local:LocalJobRunner
    workers: 3

execution:
  default: image
  environments:
    image:
      runner: local
      local_slots: 2
      docker_enabled: true
      docker_cmd: /usr/bin/docker
      docker_net: none
      require_container: true
    server:
      runner: local

tools:
  - {class: local, environment: server}
  - {id: __DATA_FETCH__, environment: server}
