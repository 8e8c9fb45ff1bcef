version: "2"

linters:
  default: standard
  enable: [depguard, errorlint, revive]
  settings:
    staticcheck:
      # ST1005: many errors are whole sentences, shown to users as they are.
      checks: [all, -ST1000, -ST1003, -ST1005, -ST1016, -ST1020, -ST1021, -ST1022]
    depguard:
      # Imports run one way: cmd -> web, bcfapi -> views, importexport, transport -> db -> domain.
      # Tests may reach further.
      rules:
        domain:
          files: ["${base-path}/domain/**", "!$test"]
          deny:
            - { pkg: bcfhub/, desc: domain imports nothing else of the hub }
            - { pkg: database/sql, desc: domain does no I/O }
            - { pkg: net/http, desc: domain does no I/O }
        formats:
          files: ["${base-path}/importexport/*/**", "!$test"]
          deny:
            - { pkg: bcfhub/db, desc: a format package knows only domain }
        db:
          files: ["${base-path}/db/**", "!$test"]
          deny:
            - { pkg: bcfhub/importexport, desc: it is built on db }
        below-handlers:
          files: ["${base-path}/{domain,db,importexport}/**", "!$test"]
          deny:
            - { pkg: bcfhub/views, desc: views are for handlers }
            - { pkg: bcfhub/transport, desc: HTTP is for handlers }
            - { pkg: github.com/gofiber, desc: HTTP is for handlers }
        not-web:
          files: ["${base-path}/{db,importexport,transport,metrics,views,bcfapi}/**", "!$test"]
          deny:
            - { pkg: bcfhub/web, desc: only cmd imports web }
        not-bcfapi:
          files: ["${base-path}/{db,importexport,transport,metrics,views,web}/**", "!$test"]
          deny:
            - { pkg: bcfhub/bcfapi, desc: only cmd imports bcfapi }
        no-sql:
          files: ["${base-path}/{cmd,importexport,transport,metrics,views,web,bcfapi}/**", "!$test"]
          deny:
            - { pkg: github.com/uptrace/bun, desc: SQL belongs in db }
            - { pkg: database/sql, desc: SQL belongs in db }
  exclusions:
    generated: strict
    presets: [std-error-handling]
    rules:
      - { linters: [revive], text: "^error-strings" }

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
