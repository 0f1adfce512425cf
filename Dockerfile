FROM node:24-bookworm-slim AS build
WORKDIR /opt/build
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
# The query prepares the image that the system catalogs start from, which saves each new volume some seconds.
RUN npm run build \
  && npm prune --omit=dev --ignore-scripts \
  && rm dist/.tsbuildinfo \
  && node bin/sluice.cjs query "SELECT count(*) FROM pg_catalog.pg_class"

# The FTP server of docker-compose.yml. It is no part of Sluice's image.
FROM python:3.13-slim AS ftp
RUN pip install --no-cache-dir pyftpdlib==2.2.0 \
  && install -d -o 1000 -g 1000 /srv/ftp
USER 1000:1000
ENTRYPOINT ["python", "-m", "pyftpdlib"]

FROM node:24-bookworm-slim AS sluice
COPY --from=build /opt/build/node_modules /opt/sluice/node_modules
COPY --from=build /opt/build/dist /opt/sluice/dist
COPY --from=build /opt/build/bin /opt/sluice/bin
COPY --from=build /opt/build/sql /opt/sluice/sql
COPY --from=build /opt/build/package.json /opt/build/LICENSE /opt/sluice/
# A new volume takes its owner from the folder that it covers. COPY keeps the modes that a clone's umask gave.
RUN install -d -o 1000 -g 1000 /var/lib/sluice /var/lib/sluice/files \
  && chmod -R a+rX /opt/sluice/bin /opt/sluice/sql /opt/sluice/package.json \
  && chmod a+x /opt/sluice/bin/sluice.cjs \
  && ln -s /opt/sluice/bin/sluice.cjs /usr/local/bin/sluice
# The drain has to end within the 10 seconds after which `docker stop` kills.
ENV SLUICE_HOST=0.0.0.0 \
  SLUICE_PORT=15432 \
  SLUICE_HTTP_PORT=15480 \
  SLUICE_DATA_DIR=/var/lib/sluice/data \
  SLUICE_DRAIN_TIME=5s
# The base image's user `node`, by number, so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /var/lib/sluice/files
VOLUME /var/lib/sluice
EXPOSE 15432 15480
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.SLUICE_HTTP_PORT}/ready`).then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["sluice"]
CMD ["serve"]
