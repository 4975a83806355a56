# One image per stage, all on the same layers. From the repository's root:
#   docker build --file containers/Dockerfile --target annotate --tag mzbayes/annotate:0.1.0 .
# The base needs a shell, and Python 3.11 or later with venv.
ARG BASE_IMAGE=python:3.11-slim-bookworm

FROM ${BASE_IMAGE} AS build
COPY pyproject.toml setup.cfg README.md LICENSE /source/
COPY lib /source/lib
RUN python3 -m venv /opt/mzbayes \
    && /opt/mzbayes/bin/pip install --no-cache-dir /source \
    && /opt/mzbayes/bin/pip uninstall --yes pip setuptools
# A job has a new HOME and cannot write here, so the kernels are compiled now, for any CPU.
RUN /opt/mzbayes/bin/python -m mzbayes.warmup

FROM ${BASE_IMAGE} AS runtime
LABEL org.opencontainers.image.title="mzbayes" \
      org.opencontainers.image.description="Bayesian annotation of LC-MS metabolomics feature tables" \
      org.opencontainers.image.licenses="MIT"
COPY --from=build /opt/mzbayes /opt/mzbayes
ENV PATH=/opt/mzbayes/bin:$PATH
USER 10001:10001
WORKDIR /tmp

# Galaxy gives its own command, so a stage sets CMD and no ENTRYPOINT.
FROM runtime AS features
CMD ["mzbayes-features", "--help"]

FROM runtime AS database
CMD ["mzbayes-database", "--help"]

FROM runtime AS match
CMD ["mzbayes-match", "--help"]

FROM runtime AS retention
CMD ["mzbayes-retention", "--help"]

FROM runtime AS spectra
CMD ["mzbayes-spectra", "--help"]

FROM runtime AS priors
CMD ["mzbayes-priors", "--help"]

FROM runtime AS connect
CMD ["mzbayes-connect", "--help"]

FROM runtime AS sample
CMD ["mzbayes-sample", "--help"]

FROM runtime AS rank
CMD ["mzbayes-rank", "--help"]

FROM runtime AS pathways
CMD ["mzbayes-pathways", "--help"]

FROM runtime AS correlate
CMD ["mzbayes-correlate", "--help"]

FROM runtime AS network
CMD ["mzbayes-network", "--help"]

FROM runtime AS report
CMD ["mzbayes-report", "--help"]

FROM runtime AS learn
CMD ["mzbayes-learn", "--help"]

FROM runtime AS simulate
CMD ["mzbayes-simulate", "--help"]

FROM runtime AS evaluate
CMD ["mzbayes-evaluate", "--help"]

FROM runtime AS annotate
CMD ["mzbayes-annotate", "--help"]
