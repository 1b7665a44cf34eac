-- A SQLite database as format 1 wrote it. Every later version must open it, so this file never changes.
PRAGMA application_id = 1718381939;
BEGIN TRANSACTION;
CREATE TABLE floodmesh_changes (
      journal blob not null, number integer not null, tag blob not null, position integer not null, edit blob,
      primary key (journal, number)) strict, without rowid;
INSERT INTO "floodmesh_changes" VALUES(X'44444235656636646A344B3764577963345830636837',2,X'7461672D32',2,NULL);
INSERT INTO "floodmesh_changes" VALUES(X'44444235656636646A344B3764577963345830636837',3,X'7461672D33',3,NULL);
INSERT INTO "floodmesh_changes" VALUES(X'44444235656636646A344B3764577963345830636837',4,X'7461672D34',2,X'666978');
INSERT INTO "floodmesh_changes" VALUES(X'44444235656636646A344B3764577963345830636837',5,X'7461672D35',3,NULL);
CREATE TABLE floodmesh_entries (
      journal blob not null, position integer not null, is_document integer not null,
      id blob not null, time integer not null, user_id blob,
      public_key blob not null, edit blob, edited_at integer, added integer not null, change integer not null,
      bytes integer not null, signature blob, body blob, primary key (journal, position)) strict;
INSERT INTO "floodmesh_entries" VALUES(X'44444235656636646A344B3764577963345830636837',2,0,X'656469746564',2,X'616461',X'0202020202020202020202020202020202020202020202020202020202020202',X'666978',4,2,4,2,X'02020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202020202',X'6869');
INSERT INTO "floodmesh_entries" VALUES(X'44444235656636646A344B3764577963345830636837',3,0,X'72656D6F766564',3,NULL,X'0303030303030303030303030303030303030303030303030303030303030303',NULL,NULL,3,5,0,NULL,NULL);
CREATE TABLE floodmesh_journals (
      journal blob primary key, room blob not null, name blob not null, is_document integer not null,
      change integer not null, tag blob not null, position integer not null, time integer not null,
      expired_position integer not null, expired_change integer not null, expired_tag blob not null,
      covered integer not null, erased integer not null, delivered integer not null, oldest integer,
      waiting_since integer) strict, without rowid;
INSERT INTO "floodmesh_journals" VALUES(X'44444235656636646A344B3764577963345830636837',X'6C6F626279',X'63686174',0,5,X'7461672D35',3,3,1,1,X'7461672D31',0,0,3,2,1798170865514000);
CREATE TABLE floodmesh_kicks (
      room blob not null, user_id blob not null, kicked_at integer not null, saved_at integer not null,
      logins blob not null, primary key (room, user_id)) strict;
INSERT INTO "floodmesh_kicks" VALUES(X'6C6F626279',X'657665',9,1798170865514000,X'6161206262');
CREATE TABLE floodmesh_meta (
      format integer primary key, id blob not null, secret blob not null, copying blob,
      lease_holder blob, lease_until integer not null default 0) strict, without rowid;
INSERT INTO "floodmesh_meta" VALUES(1,X'3031323334353637383961626364656630313233343536373839616263646566',X'0707070707070707070707070707070707070707070707070707070707070707',NULL,NULL,0);
CREATE TABLE floodmesh_rooms (room blob primary key, bytes integer not null, journals integer not null) strict, without rowid;
INSERT INTO "floodmesh_rooms" VALUES(X'6C6F626279',2,1);
CREATE TABLE floodmesh_totals (part integer primary key, bytes integer not null) strict, without rowid;
INSERT INTO "floodmesh_totals" VALUES(6,-3);
INSERT INTO "floodmesh_totals" VALUES(13,5);
CREATE INDEX floodmesh_journals_by_age on floodmesh_journals (oldest) where oldest is not null;
CREATE INDEX floodmesh_journals_by_room on floodmesh_journals (room, journal);
CREATE INDEX floodmesh_journals_by_wait on floodmesh_journals (waiting_since) where waiting_since is not null;
CREATE INDEX floodmesh_entries_by_user on floodmesh_entries (user_id)
      where user_id is not null and is_document = 0 and body is not null;
CREATE UNIQUE INDEX floodmesh_entries_by_id on floodmesh_entries (journal, id);
CREATE INDEX floodmesh_changes_by_edit on floodmesh_changes (journal, edit) where edit is not null;
CREATE INDEX floodmesh_kicks_by_age on floodmesh_kicks (saved_at);
COMMIT;
