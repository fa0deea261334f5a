version: "2"

run:
  build-tags: [planted]

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    # Imports run down this list and never up: cmd, bench, engine, bitset, csr, internal.
    depguard:
      rules:
        bench:
          list-mode: lax
          files: ["${base-path}/bench/*.go", "${base-path}/bench/**/*.go"]
          deny:
            - { pkg: github.com/grouprr/grouprr/cmd, desc: it is above bench }
        engine:
          list-mode: lax
          files: ["${base-path}/engine/*.go", "${base-path}/engine/**/*.go"]
          deny:
            - { pkg: github.com/grouprr/grouprr/cmd, desc: it is above engine }
            - { pkg: github.com/grouprr/grouprr/bench, desc: it is above engine }
        bitset:
          list-mode: lax
          files: ["${base-path}/bitset/*.go", "${base-path}/bitset/**/*.go"]
          deny:
            - { pkg: github.com/grouprr/grouprr/cmd, desc: it is above bitset }
            - { pkg: github.com/grouprr/grouprr/bench, desc: it is above bitset }
            - { pkg: github.com/grouprr/grouprr/engine, desc: it is above bitset }
        csr:
          list-mode: lax
          files: ["${base-path}/csr/*.go", "${base-path}/csr/**/*.go"]
          deny:
            - { pkg: github.com/grouprr/grouprr/cmd, desc: it is above csr }
            - { pkg: github.com/grouprr/grouprr/bench, desc: it is above csr }
            - { pkg: github.com/grouprr/grouprr/engine, desc: it is above csr }
            - { pkg: github.com/grouprr/grouprr/bitset, desc: it is above csr }
        internal:
          list-mode: lax
          files: ["${base-path}/internal/*.go", "${base-path}/internal/**/*.go"]
          deny:
            - { pkg: github.com/grouprr/grouprr/cmd, desc: it is above internal }
            - { pkg: github.com/grouprr/grouprr/bench, desc: it is above internal }
            - { pkg: github.com/grouprr/grouprr/engine, desc: it is above internal }
            - { pkg: github.com/grouprr/grouprr/bitset, desc: it is above internal }
            - { pkg: github.com/grouprr/grouprr/csr, desc: it is above internal }
    nolintlint:
      require-explanation: true
      require-specific: true

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/grouprr/grouprr

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
