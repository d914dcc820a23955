"""The runs behind the tables and pictures of docs/. `scripts/validate.sh` starts them."""
