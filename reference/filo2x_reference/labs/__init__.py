"""For experiments: a scheduler without threads, parallel route minimisation, and plug-ins."""
