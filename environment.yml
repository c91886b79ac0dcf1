# conda env create -f environment.yml, then: conda activate nonparam, and: nonparam lab
name: nonparam
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - anywidget>=0.9.13
  - beautifulsoup4>=4.12
  - charset-normalizer>=3.3
  - click>=8.1
  - defusedxml>=0.7
  - hatchling>=1.27
  - ipython>=7.34
  - ipywidgets>=7.7.1
  - jinja2>=3.1
  - jupyterlab>=4.2
  - latex2mathml>=3.77
  - markupsafe>=2.1
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbconvert>=7.16.5
  - nbformat>=5.9
  - numpy>=2.0
  - pandas>=2.2.2
  - pillow>=10
  - pygments>=2.12
  - pylatexenc>=2.10,<3
  - python-calamine>=0.5.4
  - scipy>=1.15
  - tqdm>=4.66
  - traitlets>=5.7
  - xlrd>=2.0.1
  - pip:
      # This also brings Pagefind.
      - --editable .
