FROM node:20-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm ci --include=dev && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
WORKDIR /app
COPY --from=build /source/package.json ./
COPY --from=build /source/node_modules node_modules
COPY --from=build /source/dist dist
RUN mkdir /data && chown node /data && ln -s /app/dist/cli.js /usr/local/bin/rulegraft
# Not RULEGRAFT_DATA, which would clash with a database URL.
ENV XDG_DATA_HOME=/data XDG_CACHE_HOME=/data/cache RULEGRAFT_HOST=0.0.0.0
USER node
VOLUME /data
EXPOSE 5611
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:5611/api/rulegraft/health').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["rulegraft"]
CMD ["serve"]
