"""Records a program's imports and calls in the Trace Event format, which Perfetto opens."""
