FROM python:3.11-slim-bookworm AS build
WORKDIR /src
COPY deploy/requirements.txt deploy/
RUN python -m venv /opt/keelroom \
 && /opt/keelroom/bin/pip install --no-cache-dir --requirement deploy/requirements.txt
COPY pyproject.toml README.md ./
COPY service service
COPY ship_models ship_models
RUN /opt/keelroom/bin/pip wheel --no-cache-dir --no-deps --wheel-dir dist . \
 && /opt/keelroom/bin/pip install --no-cache-dir --no-deps dist/keelroom-*.whl

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --no-create-home keelroom \
 && install --directory --owner keelroom /data
COPY --from=build /opt/keelroom /opt/keelroom
# On this address Keelroom starts only once it has an access key, or with KEELROOM_ALLOW_OPEN=true.
ENV PATH=/opt/keelroom/bin:$PATH \
    KEELROOM_HOST=0.0.0.0 \
    KEELROOM_PORT=8000 \
    KEELROOM_DATABASE_URL=sqlite:////data/keelroom.db
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=20s \
  CMD ["python", "-c", "import os, urllib.request as r; r.build_opener(r.ProxyHandler({})).open(f'http://127.0.0.1:{os.environ[\"KEELROOM_PORT\"]}/healthz', timeout=4)"]
CMD ["keelroom", "serve"]
