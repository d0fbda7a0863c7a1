"""From a result cell of a calculation sheet to a program of its uncertain inputs."""
