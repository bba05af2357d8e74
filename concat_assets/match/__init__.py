"""Who is who: candidates, comparison, clustering and union ids."""
