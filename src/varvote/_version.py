"""The version, stated here alone. The package's metadata reads it from this file."""

VERSION = "0.2.0"
