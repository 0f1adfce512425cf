// Uses pgx as Go services do, and prints what it sees.
package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

var ctx = context.Background()

func main() {
	topic("parameters in each query mode", queryModes)
	topic("every type, through binary COPY and back", everyType)
	topic("bulk load", bulkLoad)
	topic("batches", batches)
	topic("nested transactions", nestedTransactions)
	topic("a cached statement whose table changes", changedTable)
}

func queryModes(db *pgx.Conn) {
	check(db.Ping(ctx))
	const sql = `SELECT count(*), min(date), sum(id) FROM crimes
		WHERE description LIKE $1 AND date > $2 AND arrest = $3 AND district = ANY ($4)`
	since := time.Date(2015, 2, 1, 12, 0, 0, 0, time.UTC)
	for mode := pgx.QueryExecModeCacheStatement; mode <= pgx.QueryExecModeSimpleProtocol; mode++ {
		show(db.Query(ctx, sql, mode, "%VEHICLE%", since, true, []int32{1, 2}))
		show(db.Query(ctx, sql, mode, "OVER $5%", since, false, []int32{3}))
	}
}

func everyType(db *pgx.Conn) {
	rows := must(db.Query(ctx, "SELECT * FROM samples"))
	var columns []string
	for _, field := range rows.FieldDescriptions() {
		columns = append(columns, field.Name)
	}
	fmt.Println(must(db.CopyFrom(ctx, pgx.Identifier{"samples"}, columns, pgx.CopyFromRows(valuesOf(rows)))))
	show(db.Query(ctx, "SELECT * FROM samples ORDER BY id"))
}

func bulkLoad(db *pgx.Conn) {
	notes, columns := pgx.Identifier{"notes"}, []string{"id", "body"}
	note := func(i int) ([]any, error) { return []any{i, fmt.Sprint("note ", i)}, nil }
	fmt.Println(must(db.CopyFrom(ctx, notes, columns, pgx.CopyFromSlice(20_000, note))))

	_, err := db.CopyFrom(ctx, notes, columns, pgx.CopyFromSlice(20_000, func(i int) ([]any, error) {
		if i == 15_000 {
			return nil, errors.New("the source broke")
		}
		return note(i)
	}))
	showFailure(err)
	show(db.Query(ctx, "SELECT count(*), sum(id), max(body) FROM notes"))
}

func batches(db *pgx.Conn) {
	const insert = "INSERT INTO notes VALUES (-100 / $1::int, $2)"
	batch := &pgx.Batch{}
	batch.Queue(insert, 1, "first")
	batch.Queue(insert, 2, nil)
	batch.Queue("SELECT * FROM notes WHERE id < $1 ORDER BY id", 0).Query(func(rows pgx.Rows) error {
		show(rows, nil)
		return nil
	})
	check(db.SendBatch(ctx, batch).Close())

	failing := &pgx.Batch{}
	for _, divisor := range []int{4, 0, 5} {
		failing.Queue(insert, divisor, "undone")
	}
	showFailure(db.SendBatch(ctx, failing).Close())
	show(db.Query(ctx, "SELECT * FROM notes WHERE id < 0 ORDER BY id"))
}

func nestedTransactions(db *pgx.Conn) {
	const insert = "INSERT INTO notes VALUES ($1, 'nested')"
	check(pgx.BeginTxFunc(ctx, db, pgx.TxOptions{IsoLevel: pgx.Serializable}, func(outer pgx.Tx) error {
		must(outer.Exec(ctx, insert, 1))
		showFailure(pgx.BeginFunc(ctx, outer, func(inner pgx.Tx) error {
			must(inner.Exec(ctx, insert, 2))
			_, err := inner.Exec(ctx, "SELECT id / $1 FROM crimes", 0)
			return err
		}))
		fmt.Println(must(outer.Exec(ctx, insert, 3)))
		return nil
	}))
	show(db.Query(ctx, "SELECT id FROM notes WHERE body = 'nested' ORDER BY id"))
}

func changedTable(db *pgx.Conn) {
	const sql = "SELECT * FROM districts WHERE id = $1"
	show(db.Query(ctx, sql, 1))
	must(db.Exec(ctx, "ALTER TABLE districts ADD COLUMN area real"))
	// The error makes the driver forget the statement.
	showFailure(db.QueryRow(ctx, sql, 1).Scan())
	show(db.Query(ctx, sql, 1))
}

func topic(name string, work func(*pgx.Conn)) {
	fmt.Println("#", name)
	defer func() {
		if failure := recover(); failure != nil {
			fmt.Println("FAILED", failure)
		}
	}()
	db := must(pgx.Connect(ctx, "host=127.0.0.1 user=sluice dbname=sluice"))
	defer db.Close(ctx)
	work(db)
}

func show(rows pgx.Rows, err error) {
	for _, values := range valuesOf(must(rows, err)) {
		fmt.Println(values)
	}
}

func valuesOf(rows pgx.Rows) [][]any {
	return must(pgx.CollectRows(rows, pgx.CollectableRow.Values))
}

func showFailure(err error) {
	var failure *pgconn.PgError
	if !errors.As(err, &failure) {
		panic(fmt.Sprint("expected an error from the server, got ", err))
	}
	fmt.Println(failure.Code)
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
