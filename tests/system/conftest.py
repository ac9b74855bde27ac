import os
import secrets

import psycopg
import pytest

from tests.support.server import Installation


@pytest.fixture
def new_database():
    """Makes an empty PostgreSQL database, and gives its URL. POSTGRES_URL names the server, with
    no database. Without it the URL is "", which means SQLite."""
    server = os.environ.get("POSTGRES_URL")

    def new_database():
        if not server:
            return ""
        name = f"fagoc_{secrets.token_hex(4)}"
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{server}/{name}"

    return new_database


@pytest.fixture(params=["sqlite", "postgresql"])
def on_each_database(request, new_database, tmp_path):
    """An empty installation."""
    url = new_database() if request.param == "postgresql" else ""
    if request.param == "postgresql" and not url:
        pytest.skip("POSTGRES_URL is not set")
    with Installation(tmp_path / "data", DATABASE_URL=url) as installation:
        yield installation


@pytest.fixture
def here(tmp_path):
    with Installation(tmp_path / "dados da coordenação") as installation:
        yield installation
