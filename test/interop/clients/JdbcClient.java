import java.io.StringReader;
import java.math.BigDecimal;
import java.sql.*;
import java.time.*;
import java.util.*;
import org.postgresql.PGConnection;

/** Uses pgJDBC as applications and BI tools do, and prints what it sees. */
public class JdbcClient {
  /** The driver names a statement at its fifth run, and asks for binary results from the sixth. */
  static final int RUNS = 8;

  interface Work {
    void on(Connection db) throws Exception;
  }

  interface Step {
    void run() throws SQLException;
  }

  public static void main(String[] args) {
    topic("parameters", JdbcClient::parameters);
    topic("results of every type", JdbcClient::results);
    topic("parameters of every type", JdbcClient::typedParameters);
    topic("time zone", JdbcClient::timeZone);
    topic("fetch size", JdbcClient::fetchSize);
    topic("batches and COPY", JdbcClient::batches);
    topic("savepoints", JdbcClient::savepoints);
    topic("isolation and read-only", JdbcClient::isolation);
    topic("cancel", JdbcClient::cancel);
    topic("tables and columns", JdbcClient::tablesAndColumns);
    topic("keys", JdbcClient::keys);
    topic("result metadata", JdbcClient::resultMetadata);
  }

  static void parameters(Connection db) throws SQLException {
    var query = db.prepareStatement("""
        SELECT count(*), min(date), sum(id) FROM crimes
        WHERE description LIKE ? AND date > ? AND arrest = ? AND district = ANY (?)""");
    for (int run = 1; run <= RUNS; run++) {
      var districts = db.createArrayOf("int4", new Integer[] {run, 12});
      print(bind(query, "%VEHICLE%", Timestamp.valueOf("2015-02-01 12:00:00"), run % 2 == 0, districts).executeQuery());
    }
  }

  static void results(Connection db) throws SQLException {
    var query = db.prepareStatement("SELECT * FROM samples WHERE id >= ? ORDER BY id");
    for (int run = 0; run < RUNS; run++) print(bind(query, 1).executeQuery());
  }

  static void typedParameters(Connection db) throws SQLException {
    var query = db.prepareStatement("""
        SELECT small = ?, big = ?, single = ?, double = ?, amount = ?, label = ?, bytes = ?, day = ?, clock = ?,
          moment = ?, instant = ?, key = ?, document = ?::jsonb, numbers = ?, code IS DISTINCT FROM ?
        FROM samples ORDER BY id""");
    bind(query, Short.MIN_VALUE, 9007199254740993L, 1.5f, 0.1, new BigDecimal("-123456789.012"),
        "Zo\u00eb 'said' \\ \ud83d\ude42", new byte[] {0, -1, 16}, LocalDate.parse("2015-03-08"),
        LocalTime.parse("23:59:59.123"), LocalDateTime.parse("2015-03-08T01:30:00.123456"),
        OffsetDateTime.parse("2015-11-01T01:30:00.5-05:00"), UUID.fromString("a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"),
        "{\"a\":[1,null]}", new int[] {1, -2, 3}, null);
    for (int run = 0; run < RUNS; run++) print(query.executeQuery());
  }

  static void timeZone(Connection db) throws SQLException {
    print(db, "SHOW TimeZone");
    print(db, "SELECT instant::text, instant::date, date_trunc('day', instant), moment::timestamptz FROM samples ORDER BY id");
  }

  static void fetchSize(Connection db) throws SQLException {
    db.setAutoCommit(false);
    var query = db.prepareStatement("SELECT id FROM crimes WHERE district <= ? ORDER BY id");
    query.setFetchSize(100);
    var rows = bind(query, 6).executeQuery();
    while (rows.next()) {
      // Another statement runs while the portal is open.
      if (rows.getRow() % 500 == 0) print(db, "SELECT id, date FROM crimes WHERE id = ?", rows.getLong(1));
      if (rows.isLast()) System.out.println(rows.getRow() + " rows");
    }
    db.commit();
    query.setMaxRows(3);
    print(query.executeQuery());
  }

  static void batches(Connection db) throws Exception {
    var insert = db.prepareStatement("INSERT INTO notes VALUES (?, ?)", new String[] {"id"});
    for (int id = 1; id <= 20; id++) bind(insert, id, "note " + id).addBatch();
    System.out.println(Arrays.toString(insert.executeBatch()));
    print(insert.getGeneratedKeys());

    var failing = db.prepareStatement("INSERT INTO notes VALUES (100 / ?, 'undone')");
    for (int divisor : new int[] {1, 2, 0, 4}) bind(failing, divisor).addBatch();
    printFailure(() -> failing.executeBatch());

    var copy = db.unwrap(PGConnection.class).getCopyAPI();
    System.out.println(copy.copyIn("COPY notes FROM STDIN (FORMAT csv)", new StringReader("21,\"a, b\"\n22,\n")));
    print(db, "SELECT * FROM notes ORDER BY id");
  }

  static void savepoints(Connection db) throws SQLException {
    db.setAutoCommit(false);
    var insert = db.prepareStatement("INSERT INTO notes VALUES (?, ?)");
    bind(insert, 201, "kept").execute();
    var savepoint = db.setSavepoint();
    bind(insert, 202, "undone").execute();
    printFailure(() -> print(db, "SELECT id / ? FROM crimes", 0));
    printFailure(() -> print(db, "SELECT 1"));
    db.rollback(savepoint);
    bind(insert, 203, "kept too").execute();
    db.releaseSavepoint(savepoint);
    db.commit();
    bind(insert, 204, "rolled back").execute();
    db.rollback();
    print(db, "SELECT * FROM notes WHERE id > ? ORDER BY id", 200);
  }

  static void isolation(Connection db) throws SQLException {
    System.out.println(db.isValid(0) + " " + db.getSchema() + " " + db.getTransactionIsolation());
    db.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
    db.setReadOnly(true);
    db.setAutoCommit(false);
    System.out.println(db.getTransactionIsolation());
    print(db, "SELECT count(*) FROM crimes");
    printFailure(() -> db.createStatement().execute("INSERT INTO notes VALUES (0, 'refused')"));
  }

  static void cancel(Connection db) throws SQLException {
    var endless = db.prepareStatement("SELECT count(*) FROM crimes a, crimes b, crimes c WHERE a.id + b.id + c.id = ?");
    endless.setQueryTimeout(1);
    printFailure(() -> bind(endless, 0).executeQuery());
    print(db, "SELECT count(*) FROM crimes");
  }

  static void tablesAndColumns(Connection db) throws SQLException {
    var catalog = db.getMetaData();
    print(catalog.getSchemas(null, "public"));
    print(catalog.getTables(null, "public", "%", new String[] {"TABLE", "VIEW"}));
    print(catalog.getColumns(null, "public", "%", "%"));
    System.out.println(catalog.getMaxColumnNameLength() + " " + catalog.getSQLKeywords().contains("ilike"));
  }

  static void keys(Connection db) throws SQLException {
    var catalog = db.getMetaData();
    for (var table : List.of("crimes", "districts", "patrols")) {
      print(catalog.getPrimaryKeys(null, "public", table));
      print(catalog.getImportedKeys(null, "public", table));
      print(catalog.getBestRowIdentifier(null, "public", table, DatabaseMetaData.bestRowSession, false));
      var indexes = catalog.getIndexInfo(null, "public", table, false, true);
      while (indexes.next()) System.out.println(indexes.getString("INDEX_NAME") + " " + indexes.getString("COLUMN_NAME"));
    }
  }

  static void resultMetadata(Connection db) throws SQLException {
    var query = db.prepareStatement("SELECT s.*, d.name AS district FROM samples s JOIN districts d USING (id) WHERE day < ?");
    System.out.println(query.getParameterMetaData().getParameterTypeName(1));
    var columns = query.getMetaData();
    for (int i = 1; i <= columns.getColumnCount(); i++) {
      System.out.println(List.of(columns.getColumnLabel(i), columns.getColumnTypeName(i), columns.getPrecision(i),
          columns.getScale(i), columns.getTableName(i), columns.isNullable(i)));
    }
  }

  static void topic(String name, Work work) {
    System.out.println("# " + name);
    var url = "jdbc:postgresql://127.0.0.1:" + System.getenv("PGPORT") + "/sluice";
    try (var db = DriverManager.getConnection(url, "sluice", System.getenv("PGPASSWORD"))) {
      work.on(db);
    } catch (Exception error) {
      System.out.println("FAILED " + error);
    }
  }

  static PreparedStatement bind(PreparedStatement statement, Object... values) throws SQLException {
    for (int i = 0; i < values.length; i++) statement.setObject(i + 1, values[i]);
    return statement;
  }

  static void printFailure(Step step) {
    try {
      step.run();
      System.out.println("FAILED to fail");
    } catch (SQLException error) {
      System.out.println(error.getSQLState());
    }
  }

  static void print(Connection db, String sql, Object... values) throws SQLException {
    print(bind(db.prepareStatement(sql), values).executeQuery());
  }

  static void print(ResultSet rows) throws SQLException {
    while (rows.next()) {
      var values = new Object[rows.getMetaData().getColumnCount()];
      for (int i = 0; i < values.length; i++) {
        var value = rows.getObject(i + 1);
        values[i] = value instanceof Array array ? array.getArray() : value;
      }
      System.out.println(Arrays.deepToString(values));
    }
  }
}
