"""The parts that several kinds of report have."""
