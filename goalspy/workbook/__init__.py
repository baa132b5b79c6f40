"""Files to cells and back: reading, writing, styles and charts. Knows no epidemiology."""
