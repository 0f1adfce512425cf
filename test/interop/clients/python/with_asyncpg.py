import asyncio

import asyncpg
from expected import READINGS, check, queries


async def main():
    async with asyncpg.create_pool(min_size=1, max_size=1) as pool:
        for sql, value, rows in queries("$1"):
            check([tuple(row) for row in await pool.fetch(sql, value)], rows)

        async with pool.acquire() as connection:
            async with connection.transaction():
                cursor = connection.cursor("SELECT * FROM readings WHERE id > $1 ORDER BY id", 0, prefetch=2)
                check([tuple(row) async for row in cursor], READINGS)

            # The driver does not know these arrays, and looks them up in pg_type.
            await connection.execute("SET jit = on")
            arrays = "SELECT array_agg(degrees ORDER BY id), array_agg(taken ORDER BY id) FROM readings"
            check(list(await connection.fetchrow(arrays)), [[row[2] for row in READINGS], [row[3] for row in READINGS]])
            check(await connection.fetchval("SHOW jit"), "on")

            await connection.set_type_codec("jsonb", schema="pg_catalog", encoder=str, decoder=len)
            check(await connection.fetchval("SELECT '[1]'::jsonb"), 3)
            check((await connection.fetchrow("SELECT * FROM pg_class WHERE relname = $1", "frost"))["relkind"], b"v")

        # Going back to the pool has reset the connection.
        check(await pool.fetchval("SHOW jit"), "off")


asyncio.run(main())
