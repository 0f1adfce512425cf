# Sluice with four sources, which sql/compose.sql registers and fills with samples. See docs/containers.md.
name: sluice

x-probe: &probe
  interval: 5s
  timeout: 5s
  start_period: 60s

services:
  sluice:
    build: .
    environment:
      SLUICE_PASSWORD: ${SLUICE_PASSWORD:?choose a password for the administrator}
      SLUICE_INIT: /opt/sluice/sql/compose.sql
      # A client on the host does not arrive from the container's loopback. The port below is open to no other machine.
      SLUICE_PLAINTEXT: anywhere
      SLUICE_DRAIN_TIME: 25s
      SOURCES_PASSWORD: &password ${SOURCES_PASSWORD:?choose the password with which Sluice logs in to the sources}
      RYFT_URL: http://ryft:8765
      NATS_URL: nats://nats:4222
      FTP_HOST: ftp
      FTP_PORT: '2121'
      POSTGRES_HOST: postgres
      POSTGRES_PORT: '5432'
    ports:
      - 127.0.0.1:15432:15432
    volumes:
      - sluice:/var/lib/sluice
    # The drain, and time to close the database.
    stop_grace_period: 40s
    depends_on:
      ryft: { condition: service_healthy }
      ftp: { condition: service_healthy }
      postgres: { condition: service_healthy }
      nats-stream: { condition: service_completed_successfully }

  ryft:
    build: .
    command: [ryft-server, --root=., --host=0.0.0.0, --port=8765, --user=sluice]
    environment:
      SLUICE_RYFT_PASSWORD: *password
    volumes:
      - ryft:/var/lib/sluice
    healthcheck:
      <<: *probe
      test:
        - CMD
        - node
        - -e
        - "fetch('http://127.0.0.1:8765/version').then((reply) => process.exit(reply.ok ? 0 : 1))"

  # Passive transfers need no setup: Sluice reaches every port of the container, at the address that it logged in to.
  ftp:
    build: { context: ., target: ftp }
    command:
      - --interface=0.0.0.0
      - --port=2121
      - --directory=/srv/ftp
      - --write
      - --username=sluice
      - --password=${SOURCES_PASSWORD:?}
    # As process 1, Python would ignore SIGTERM.
    init: true
    volumes:
      - ftp:/srv/ftp
    healthcheck:
      <<: *probe
      test: [CMD, python, -c, "import ftplib; ftplib.FTP().connect('127.0.0.1', 2121)"]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: sluice
      POSTGRES_PASSWORD: *password
      POSTGRES_DB: city
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      <<: *probe
      # Over TCP, since the server that makes the database at the first start answers on the socket too.
      test: [CMD, pg_isready, --host=127.0.0.1, --port=5432, --username=sluice, --dbname=city]

  nats:
    image: nats:2-alpine
    command:
      - nats-server
      - --addr=0.0.0.0
      - --port=4222
      - --http_port=8222
      - --jetstream
      - --store_dir=/var/lib/nats
      - --user=sluice
      - --pass=${SOURCES_PASSWORD:?}
    volumes:
      - nats:/var/lib/nats
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:8222/healthz']

  # Sluice makes no JetStream stream. This adds one, with the NATS client in Sluice's image, and ends.
  nats-stream:
    build: .
    working_dir: /opt/sluice
    entrypoint: [node, --input-type=module, -e]
    command:
      - |
        import { jetstreamManager } from '@nats-io/jetstream';
        import { connect } from '@nats-io/transport-node';
        const nats = await connect({ servers: process.env.NATS_URL, user: 'sluice', pass: process.env.SOURCES_PASSWORD });
        const { streams } = await jetstreamManager(nats);
        await streams.info('SIGHTINGS').catch(() => streams.add({ name: 'SIGHTINGS', subjects: ['sightings'] }));
        await nats.close();
    environment:
      NATS_URL: nats://nats:4222
      SOURCES_PASSWORD: *password
    healthcheck:
      disable: true
    depends_on:
      nats: { condition: service_healthy }

volumes:
  sluice:
  ryft:
  ftp:
  postgres:
  nats:
