# Publishes a tagged version. docs/administration.md lists the accounts and secrets that it needs.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/ci.yml

  build:
    needs: test
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Check that the tag is the package's version
        run: test "$GITHUB_REF_NAME" = "v$(PYTHONPATH=lib python -c 'import mzbayes; print(mzbayes.__version__)')"
      - run: python -m pip install build && python -m build
      - uses: actions/upload-artifact@v4
        with:
          name: distributions
          path: dist/

  wheel:
    needs: build
    runs-on: ubuntu-latest
    environment: release
    permissions:
      id-token: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: distributions
          path: dist/
      - uses: pypa/gh-action-pypi-publish@release/v1

  images:
    needs: build
    runs-on: ubuntu-latest
    environment: release
    steps:
      - uses: actions/checkout@v4
      - run: make images
      - uses: docker/login-action@v3
        with:
          username: ${{ secrets.REGISTRY_USERNAME }}
          password: ${{ secrets.REGISTRY_TOKEN }}
      - run: docker images --format '{{.Repository}}:{{.Tag}}' 'mzbayes/*' | xargs -n 1 docker push

  tool-shed:
    needs: [wheel, images]
    runs-on: ubuntu-latest
    environment: release
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make install-galaxy
      - name: Name this repository in .shed.yml
        run: sed -i "s|_url:.*|_url:\ $GITHUB_SERVER_URL/$GITHUB_REPOSITORY|" .shed.yml
      - name: Create or update each tool's repository, and the suite
        env:
          SHED_KEY: ${{ secrets.TOOL_SHED_KEY }}
        run: >
          .work/galaxy/.venv/bin/planemo shed_update --shed_target toolshed --shed_key_from_env SHED_KEY
          --force_repository_creation --check_diff .

  # Dockstore's GitHub app reads .dockstore.yml, and publishes each workflow at this tag.
  workflows:
    needs: tool-shed
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: distributions
          path: dist/
      - env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes dist/* workflows/*/*.ga
          git tag "workflows-$GITHUB_REF_NAME"
          git push origin "workflows-$GITHUB_REF_NAME"
