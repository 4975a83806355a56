#!/bin/sh
# Replace the copy of Cytoscape.js that the report embeds. For another release, change both values;
# `npm view cytoscape@VERSION dist.integrity` prints the checksum. Needs npm and openssl.
set -eu
version=3.35.1
integrity=sha512-Eq7vF+RzjDVmUrfm/FpgVHHhnHKEjHLhbLlvbLfsUnDYgQHZ3WoQzMUWPz5F5OCDSBmoobMmL5xGqvrPOmzcAg==

assets=$(cd "$(dirname "$0")/../lib/mzbayes/results/report/assets" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

archive=$(npm pack --silent "cytoscape@$version")
if [ "sha512-$(openssl dgst -sha512 -binary "$archive" | openssl base64 -A)" != "$integrity" ]; then
    echo "cytoscape $version does not have the expected checksum; nothing was changed." >&2
    exit 1
fi
tar -xzf "$archive" package/dist/cytoscape.min.js package/LICENSE
cp package/dist/cytoscape.min.js "$assets/cytoscape.min.js"
cp package/LICENSE "$assets/cytoscape.LICENSE.txt"
