"""Alembic runs this, on the connection that `migrate` was given."""

from alembic import context

from regrasp.clinic.records.tables import Base

if hasattr(context, "config"):  # it has none when this is merely imported
    context.configure(
        connection=context.config.attributes["connection"], target_metadata=Base.metadata
    )
    context.run_migrations()
