"""One module per subcommand. Each imports the mathematics only when it runs, so help is instant."""
