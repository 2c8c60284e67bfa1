FROM node:22-bookworm-slim AS node

FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
COPY --from=node /usr/local /usr/local
WORKDIR /source
COPY . .
RUN dotnet publish src/Quoin.Cli -c Release -o /quoin -p:RunAnalyzers=false

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# Node runs a project's functions and compiles its renderers.
COPY --from=node /usr/local/bin/node /usr/local/bin/node
COPY --from=build /quoin /opt/quoin
RUN install -d -o app /project
USER app
WORKDIR /project
EXPOSE 3000
# Heroku, Cloud Run and Render give the port as PORT. Outside a container, that name usually belongs to the site itself.
ENTRYPOINT ["/bin/sh", "-c", "QUOIN_PORT=${QUOIN_PORT:-$PORT} exec /opt/quoin/quoin \"$@\"", "quoin"]
CMD ["serve", "--host", "0.0.0.0"]
