# Build from the top of the repository: docker build -f deploy/Dockerfile -t exdate .
FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/exdate
COPY . /source
RUN /opt/exdate/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.11-slim-bookworm
# DejaVu draws the few letters that the bundled typeface lacks.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home --home-dir /var/lib/exdate exdate
COPY --from=build /opt/exdate /opt/exdate
ENV PATH=/opt/exdate/bin:$PATH EXDATE_DATA_DIR=/var/lib/exdate EXDATE_LOG_LEVEL=info
USER exdate
WORKDIR /var/lib/exdate
EXPOSE 8000
ENTRYPOINT ["exdate"]
CMD ["web", "--bind", "0.0.0.0:8000", "--processes", "2"]
