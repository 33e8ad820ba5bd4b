-- A database of schema 1, with one stored value.
CREATE SCHEMA diorama;
CREATE TABLE diorama.migrations (version integer PRIMARY KEY);
CREATE TABLE diorama.entries (
  scene text, scope text COLLATE "C", key text COLLATE "C", json text NOT NULL, PRIMARY KEY (scene, scope, key));
CREATE TABLE diorama.usage (scene text PRIMARY KEY, bytes bigint NOT NULL);
CREATE TABLE diorama.leases (
  scene text, instance integer, room text NOT NULL UNIQUE, expires timestamptz NOT NULL, PRIMARY KEY (scene, instance));
CREATE TABLE diorama.contents (id text PRIMARY KEY, bytes bytea NOT NULL);
CREATE TABLE diorama.versions (
  scene text, manifest text REFERENCES diorama.contents, turn bigserial, PRIMARY KEY (scene, manifest));
INSERT INTO diorama.migrations VALUES (1);
INSERT INTO diorama.entries VALUES ('hall', 'player:0xab', 'level', '3');
INSERT INTO diorama.usage VALUES ('hall', 70);
