"""What several plug-ins need: the workbench, jobs, settings and open files."""
