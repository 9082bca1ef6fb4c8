FROM node:22-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY scripts scripts
COPY schema schema
COPY src src
# Installing the packed package brings its peer, graphql, and none of the tools.
RUN npm run build && npm pack && mkdir /ergoql && cd /ergoql \
  && npm install --no-audit --no-fund /app/ergoql-*.tgz

FROM node:22-slim
ENV NODE_ENV=production PATH=/ergoql/node_modules/.bin:$PATH
COPY --from=build /ergoql /ergoql
RUN mkdir /project && chown node /project
WORKDIR /project
USER node
EXPOSE 4000
ENTRYPOINT ["ergoql"]
CMD ["serve", "--host", "0.0.0.0"]
