project:
  type: website
  output-dir: _docs
  render:
    - nbs/**/*.ipynb
    - CONTRIBUTING.md

format:
  html:
    theme: cosmo
    css: nbs/site.css
    toc: true

website:
  title: saddlepoint_lit
  search: true
  page-navigation: true
  sidebar:
    style: docked
    collapse-level: 2
    contents:
      - section: Start here
        contents:
          - nbs/index.ipynb
          - nbs/definition.ipynb
          - nbs/find.ipynb
      - section: The paper
        contents:
          - nbs/paper/guide.ipynb
          - nbs/paper/view.ipynb
          - nbs/paper/pivots.ipynb
          - nbs/paper/selection.ipynb
          - nbs/paper/find_pivot.ipynb
          - nbs/paper/analysis.ipynb
          - nbs/paper/reduce.ipynb
          - nbs/classic/heap.ipynb
          - nbs/paper/las_vegas.ipynb
          - nbs/paper/ties.ipynb
          - nbs/paper/rectangles.ipynb
          - nbs/paper/sampling.ipynb
          - nbs/paper/few_bits.ipynb
          - nbs/paper/parallel.ipynb
          - nbs/paper/lower_bound.ipynb
          - nbs/experiments/query_game.ipynb
          - nbs/experiments/success_curves.ipynb
          - nbs/paper/adversary.ipynb
      - section: Before and beyond the paper
        contents:
          - nbs/classic/scan.ipynb
          - nbs/classic/quadrants.ipynb
          - nbs/classic/logstar.ipynb
          - nbs/finish.ipynb
          - nbs/bounds.ipynb
          - nbs/opening.ipynb
          - nbs/race.ipynb
          - nbs/guarantee.ipynb
          - nbs/compiled.ipynb
          - nbs/by_chunks.ipynb
          - nbs/families.ipynb
          - nbs/experiments/scaling.ipynb
      - section: How-to guides
        contents:
          - nbs/howto/tables.ipynb
          - nbs/howto/costly_payoffs.ipynb
          - nbs/howto/large_data.ipynb
          - nbs/howto/location_game.ipynb
      - section: Lab
        contents:
          - nbs/lab.ipynb
      - section: Reference
        contents:
          - nbs/reference/api.ipynb
          - nbs/cli.ipynb
          - nbs/reference/formats.ipynb
          - nbs/reference/limits.ipynb
          - nbs/benchmarks.ipynb
          - CONTRIBUTING.md
          - section: "Inside: matrices"
            contents:
              - nbs/matrix/entries.ipynb
              - nbs/matrix/base.ipynb
              - nbs/matrix/stored.ipynb
              - nbs/matrix/kernels.ipynb
              - nbs/matrix/frames.ipynb
              - nbs/matrix/sparse.ipynb
              - nbs/matrix/chunked.ipynb
              - nbs/matrix/function.ipynb
              - nbs/matrix/executors.ipynb
              - nbs/matrix/adapt.ipynb
              - nbs/matrix/counting.ipynb
              - nbs/matrix/reader.ipynb
              - nbs/submatrix.ipynb
              - nbs/aliases.ipynb
          - section: "Inside: file readers"
            contents:
              - nbs/files/read.ipynb
              - nbs/files/options.ipynb
              - nbs/files/decoding.ipynb
              - nbs/files/numbers.ipynb
              - nbs/files/labels.ipynb
              - nbs/files/grid.ipynb
              - nbs/files/text.ipynb
              - nbs/files/bulk.ipynb
              - nbs/files/workbook.ipynb
              - nbs/files/xlsx.ipynb
              - nbs/files/ods.ipynb
              - nbs/files/npy.ipynb
              - nbs/files/json_lists.ipynb
              - nbs/files/nfg.ipynb
          - section: "Inside: pictures and experiments"
            contents:
              - nbs/figures/plots.ipynb
              - nbs/figures/replay.ipynb
              - nbs/widgets/panel.ipynb
              - nbs/widgets/solver.ipynb
              - nbs/widgets/stepper.ipynb
              - nbs/widgets/pivots.ipynb
              - nbs/widgets/game.ipynb
              - nbs/widgets/scaling.ipynb
              - nbs/experiments/comparisons.ipynb
              - nbs/experiments/fitting.ipynb
              - nbs/experiments/demo.ipynb
