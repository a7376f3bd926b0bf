"""The nominal flanks as CAD wants them: triangles, polygons and polar tables, and their file formats."""
