/* SPDX-License-Identifier: MIT */
#include "store/db.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/clock.h"
#include "base/text.h"
#include "store/schema.h"
#include "store/shared-file.h"

#define BUSY_STEP_US 500
#define BUSY_STEPS 20000

void db_fail(struct store *store, int errnum, const char *format, ...)
{
	char text[sizeof(store->failure.text)];
	va_list args;

	if (store->failed)
		return;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	store->failed = true;
	error_set(&store->failure, "%s: %s", store->path, text);
	store->failure.errnum = errnum;
}

bool db_check(struct store *store, int status)
{
	if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE)
		return !store->failed;

	int errnum = status == SQLITE_IOERR || status == SQLITE_CANTOPEN
			     ? sqlite3_system_errno(store->db)
			     : 0;
	char buffer[128];

	db_fail(store, status == SQLITE_NOTADB ? STORE_FOREIGN : errnum, "%s%s%s",
		sqlite3_errmsg(store->db), errnum ? ": " : "",
		errnum ? strerror_r(errnum, buffer, sizeof(buffer)) : "");
	return false;
}

void db_script(struct store *store, const char *sql)
{
	if (!store->failed)
		db_check(store, sqlite3_exec(store->db, sql, NULL, NULL, NULL));
}

static sqlite3_stmt *compile(struct store *store, const char *sql)
{
	sqlite3_stmt *statement = NULL;

	if (store->failed)
		return NULL;
	while ((statement = sqlite3_next_stmt(store->db, statement)))
		if (!sqlite3_stmt_busy(statement) && text_equal(sqlite3_sql(statement), sql))
			return statement;
	db_check(store, sqlite3_prepare_v3(store->db, sql, -1, SQLITE_PREPARE_PERSISTENT,
					   &statement, NULL));
	return statement;
}

static sqlite3_stmt *query(struct store *store, const char *sql, const char *types, va_list args)
{
	sqlite3_stmt *statement = compile(store, sql);

	for (int i = 1; types[i - 1] && i <= sqlite3_bind_parameter_count(statement); i++) {
		if (types[i - 1] == 't') {
			db_check(store, sqlite3_bind_text(statement, i, va_arg(args, const char *),
							  -1, SQLITE_STATIC));
		} else if (types[i - 1] == 'b') {
			const void *bytes = va_arg(args, const void *);

			db_check(store, sqlite3_bind_blob64(statement, i, bytes,
							    va_arg(args, size_t), SQLITE_STATIC));
		} else if (types[i - 1] == 'i') {
			sqlite3_bind_int(statement, i, va_arg(args, int));
		} else {
			sqlite3_bind_int64(statement, i, va_arg(args, int64_t));
		}
	}
	return statement;
}

sqlite3_stmt *db_query(struct store *store, const char *sql, const char *types, ...)
{
	va_list args;

	va_start(args, types);

	sqlite3_stmt *statement = query(store, sql, types, args);

	va_end(args);
	return statement;
}

bool db_next(struct store *store, sqlite3_stmt *statement)
{
	if (store->failed)
		return false;

	int status = sqlite3_step(statement);

	return db_check(store, status) && status == SQLITE_ROW;
}

int64_t db_run(struct store *store, const char *sql, const char *types, ...)
{
	va_list args;

	va_start(args, types);

	AUTO(sqlite3_reset) sqlite3_stmt *statement = query(store, sql, types, args);

	va_end(args);
	return db_next(store, statement) ? sqlite3_column_int64(statement, 0) : 0;
}

const char *db_text(sqlite3_stmt *statement, int column)
{
	const unsigned char *text = sqlite3_column_text(statement, column);

	return text ? (const char *)text : "";
}

static json_t *object_of(sqlite3_stmt *statement)
{
	json_t *object = json_object();

	for (int i = 0; i < sqlite3_column_count(statement); i++) {
		int type = sqlite3_column_type(statement, i);

		json_object_set_new(object, sqlite3_column_name(statement, i),
				    type == SQLITE_INTEGER
					    ? json_integer(sqlite3_column_int64(statement, i))
				    : type == SQLITE_NULL ? json_null()
							  : json_from_text(db_text(statement, i)));
	}
	return object;
}

json_t *db_objects(struct store *store, sqlite3_stmt *statement)
{
	json_t *rows = json_array();

	while (db_next(store, statement))
		json_array_append_new(rows, object_of(statement));
	sqlite3_reset(statement);
	return rows;
}

/* SQLite's own handler soon sleeps for tens of milliseconds, which a test would have to sit out. */
static int wait_for_turn(void *context UNUSED, int waits)
{
	clock_poll(NULL, 0, clock_now_us() + BUSY_STEP_US);
	return waits < BUSY_STEPS;
}

/* Closing the last connection folds the log into the database, which may not be ours to touch. */
static void leave_log_alone(struct store *store)
{
	AUTO(free) char *log = xasprintf("%s-wal", store->path);
	struct stat status;

	if (stat(log, &status) == 0 && status.st_size > 0)
		sqlite3_db_config(store->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
}

static void connect_db(struct store *store)
{
	if (store->writer && !shared_file_create(store->path))
		db_fail(store, errno, "cannot be made: %m");
	else if (access(store->path, R_OK) < 0)
		db_fail(store, errno,
			errno == EACCES ? "only the service's group may read the results"
					: "no results are stored here (%m)");
	else
		db_check(store, sqlite3_open_v2(store->path, &store->db,
						SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL));
	if (store->failed)
		return;
	sqlite3_busy_handler(store->db, wait_for_turn, NULL);
	if (!schema_accept(store)) {
		leave_log_alone(store);
		return;
	}
	/* The log's files stay, because a reader may have no right to make them. */
	sqlite3_file_control(store->db, "main", SQLITE_FCNTL_PERSIST_WAL, &(int){ 1 });
	/* The service checkpoints between tests; SQLite does only if that falls behind. */
	db_script(store, "PRAGMA synchronous = FULL; PRAGMA wal_autocheckpoint = 4000;"
			 "PRAGMA journal_size_limit = 16777216; PRAGMA cache_size = -256;"
			 "PRAGMA secure_delete = OFF; PRAGMA temp_store = MEMORY");
	schema_migrate(store);
}

void db_disconnect(struct store *store)
{
	for (sqlite3_stmt *each; store->db && (each = sqlite3_next_stmt(store->db, NULL));)
		sqlite3_finalize(each);
	sqlite3_close(STEAL(store->db));
}

/* What is written to a file that has been deleted or replaced is lost. */
static bool has_moved(struct store *store)
{
	int moved = 0;

	sqlite3_file_control(store->db, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
	return moved;
}

void db_begin(struct store *store, enum db_mode mode)
{
	pthread_mutex_lock(&store->lock);
	store->failed = false;
	/* A write fails instead, once, so that the loss of the file does not go unseen. */
	if (store->db && mode != DB_WRITE && has_moved(store)) {
		db_disconnect(store);
		store->in_doubt = true;
	}
	if (!store->db)
		connect_db(store);
	if (mode == DB_READ)
		db_run(store, "BEGIN", "");
	if (mode == DB_READ || mode == DB_BARE || store->failed)
		return;
	if (has_moved(store))
		db_fail(store, ENOENT, "the file has been moved or deleted");
	else if (sqlite3_db_readonly(store->db, "main"))
		db_fail(store, EROFS, "the file or its disk is read-only");
	db_script(store,
		  mode == DB_WRITE ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL");
	db_run(store, "BEGIN IMMEDIATE", "");
}

bool db_end(struct store *store, struct error *err)
{
	if (store->db && !sqlite3_get_autocommit(store->db))
		db_run(store, "COMMIT", "");

	bool failed = store->failed;

	/* Closing rolls back, and a new connection sees a disk that has come back. */
	if (failed) {
		*err = store->failure;
		store->in_doubt = true;
		db_disconnect(store);
	}
	pthread_mutex_unlock(&store->lock);
	return !failed;
}

json_t *db_end_with(struct store *store, json_t *value, struct error *err)
{
	if (db_end(store, err))
		return value;
	json_decref(value);
	return NULL;
}
