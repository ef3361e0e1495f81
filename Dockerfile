FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn -B -q -DskipTests -Druntime.skip package \
    && mkdir dist \
    && tar -xf ledger-server/target/dist/ledger-witness-*.tar.gz -C dist --strip-components=1

FROM eclipse-temurin:17-jre-noble
RUN apt-get update \
    && apt-get install -y --no-install-recommends curl openssl \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o 10001 -g 10001 -m 0700 /var/lib/ledger /var/backups/ledger /etc/ledger-server
COPY --from=build /src/dist /opt/ledger-witness
ENV PATH=/opt/ledger-witness/bin:$PATH \
    LEDGER_SERVER_DATA=/var/lib/ledger \
    LEDGER_SERVER_LISTEN=0.0.0.0:8080 \
    LEDGER_SERVER_METRICS_LISTEN=0.0.0.0:9464
USER 10001:10001
WORKDIR /var/lib/ledger
VOLUME /var/lib/ledger
EXPOSE 8080 9464
# Liveness, not readiness: a log that waits for its witnesses must keep serving reads and cosigning for them.
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
    CMD ["curl", "-fsS", "--noproxy", "*", "http://127.0.0.1:9464/healthz"]
ENTRYPOINT ["ledger-server"]
CMD ["serve"]
