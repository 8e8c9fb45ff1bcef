# scripts/dist sets the variables. FOLDER holds what the archive holds.
name: bcfhub
arch: ${GOARCH}
version: ${VERSION}
section: web
maintainer: The bcfhub maintainers <bcfhub@example.org>
license: MIT
description: |-
  Self-hosted BIM coordination hub
  Serves the BCF API to design tools and checkers, merges BCF files without loss,
  and shows each issue on the IFC models in the browser.
depends: [postgresql (>= 14), adduser, ca-certificates, init-system-helpers]
contents:
  - { src: "${FOLDER}/bcfhub", dst: /usr/bin/bcfhub, expand: true, file_info: { mode: 0755 } }
  - { src: "${FOLDER}/LICENSE", dst: /usr/share/doc/bcfhub/copyright, expand: true }
  - { src: "${FOLDER}/NOTICES", dst: /usr/share/doc/bcfhub/NOTICES, expand: true }
  - { src: README.md, dst: /usr/share/doc/bcfhub/README.md }
  - { src: docs, dst: /usr/share/doc/bcfhub/docs, type: tree }
  - { src: deploy/debian/bcfhubctl, dst: /usr/bin/bcfhubctl, file_info: { mode: 0755 } }
  - { src: deploy/debian/create-database, dst: /usr/lib/bcfhub/create-database, file_info: { mode: 0755 } }
  - { src: deploy/debian/bcfhub.service, dst: /lib/systemd/system/bcfhub.service, file_info: { mode: 0644 } }
  - { src: deploy/debian/bcfhub.env, dst: /etc/bcfhub/bcfhub.env, type: config, file_info: { mode: 0640 } }
scripts:
  postinstall: deploy/debian/postinst
  preremove: deploy/debian/prerm
  postremove: deploy/debian/postrm
