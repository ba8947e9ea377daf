# A template cites a work as @key, "Frey (2013)", or as [@key], "(Frey 2013)". The report lists the
# works that it cites, in this order. An entry is Markdown.
bickel2001:
  authors: Bickel and Ren
  year: 2001
  entry: >-
    Bickel, P. J., and Ren, J.-J. (2001). The bootstrap in hypothesis testing. In *State of the Art
    in Probability and Statistics*, 91–112. Institute of Mathematical Statistics.
brown1974:
  authors: Brown and Forsythe
  year: 1974
  entry: >-
    Brown, M. B., and Forsythe, A. B. (1974). The small sample behavior of some statistics which
    test the equality of several means. *Technometrics* 16, 129–132.
brunner1997:
  authors: Brunner, Dette and Munk
  year: 1997
  entry: >-
    Brunner, E., Dette, H., and Munk, A. (1997). Box-type approximations in nonparametric factorial
    designs. *Journal of the American Statistical Association* 92, 1494–1502.
chen2010:
  authors: Chen and Qin
  year: 2010
  entry: >-
    Chen, S. X., and Qin, Y.-L. (2010). A two-sample test for high-dimensional data with
    applications to gene-set testing. *The Annals of Statistics* 38, 808–835.
conover1981:
  authors: Conover and Iman
  year: 1981
  entry: >-
    Conover, W. J., and Iman, R. L. (1981). Rank transformations as a bridge between parametric and
    nonparametric statistics. *The American Statistician* 35, 124–129.
frey2013:
  authors: Frey
  year: 2013
  entry: >-
    Frey, J. (2013). Data-driven nonparametric prediction intervals. *Journal of Statistical
    Planning and Inference* 143, 1039–1048.
friedrich2019:
  authors: Friedrich, Konietschke and Pauly
  year: 2019
  entry: >-
    Friedrich, S., Konietschke, F., and Pauly, M. (2019). Resampling-based analysis of multivariate
    data and repeated measures designs with the R package MANOVA.RM. *The R Journal* 11(2), 380–400.
friedrich2018:
  authors: Friedrich and Pauly
  year: 2018
  entry: >-
    Friedrich, S., and Pauly, M. (2018). MATS: Inference for potentially singular and
    heteroscedastic MANOVA. *Journal of Multivariate Analysis* 165, 166–179.
hotelling1931:
  authors: Hotelling
  year: 1931
  entry: >-
    Hotelling, H. (1931). The generalization of Student's ratio. *The Annals of Mathematical
    Statistics* 2, 360–378.
hotelling1951:
  authors: Hotelling
  year: 1951
  entry: >-
    Hotelling, H. (1951). A generalized T test and measure of multivariate dispersion. In
    *Proceedings of the Second Berkeley Symposium on Mathematical Statistics and Probability*,
    23–41. University of California Press.
johansen1980:
  authors: Johansen
  year: 1980
  entry: >-
    Johansen, S. (1980). The Welch–James approximation to the distribution of the residual sum of
    squares in a weighted linear regression. *Biometrika* 67, 85–92.
konietschke2015:
  authors: Konietschke, Bathke, Harrar and Pauly
  year: 2015
  entry: >-
    Konietschke, F., Bathke, A. C., Harrar, S. W., and Pauly, M. (2015). Parametric and
    nonparametric bootstrap methods for general MANOVA. *Journal of Multivariate Analysis* 140,
    291–301.
krishnamoorthy2004:
  authors: Krishnamoorthy and Yu
  year: 2004
  entry: >-
    Krishnamoorthy, K., and Yu, J. (2004). Modified Nel and Van der Merwe test for the multivariate
    Behrens–Fisher problem. *Statistics and Probability Letters* 66, 161–169.
lawley1938:
  authors: Lawley
  year: 1938
  entry: >-
    Lawley, D. N. (1938). A generalization of Fisher's z test. *Biometrika* 30, 180–187.
mackinnon1985:
  authors: MacKinnon and White
  year: 1985
  entry: >-
    MacKinnon, J. G., and White, H. (1985). Some heteroskedasticity-consistent covariance matrix
    estimators with improved finite sample properties. *Journal of Econometrics* 29, 305–325.
mammen1993:
  authors: Mammen
  year: 1993
  entry: >-
    Mammen, E. (1993). Bootstrap and wild bootstrap for high dimensional linear models. *The Annals
    of Statistics* 21, 255–285.
olive2013:
  authors: Olive
  year: 2013
  entry: >-
    Olive, D. J. (2013). *Plots, Prediction and Testing for the Multivariate Linear Model*.
    Manuscript, Southern Illinois University.
pathiravasan2015:
  authors: Pathiravasan
  year: 2015
  entry: >-
    Pathiravasan (2015). *Bootstrapping Hypotheses Tests*. Research paper, Southern Illinois
    University.
pillai1955:
  authors: Pillai
  year: 1955
  entry: >-
    Pillai, K. C. S. (1955). Some new test criteria in multivariate analysis. *The Annals of
    Mathematical Statistics* 26, 117–121.
potscher2021:
  authors: Pötscher and Preinerstorfer
  year: 2021
  entry: >-
    Pötscher, B. M., and Preinerstorfer, D. (2021). *How Reliable are Bootstrap-based
    Heteroskedasticity Robust Tests?* Manuscript.
rajapaksha2021:
  authors: Rajapaksha
  year: 2021
  entry: >-
    Rajapaksha, K. W. G. D. H. (2021). *Wald Type Tests with the Wrong Dispersion Matrix*.
    Dissertation, Southern Illinois University Carbondale.
paper:
  authors: Rajapaksha and Olive
  year: n.d.
  entry: >-
    Rajapaksha, K. W. G. D. H., and Olive, D. J. (n.d.). *Wald Type Tests with the Wrong Dispersion
    Matrix*. Undated manuscript, 2021 or later.
roy1953:
  authors: Roy
  year: 1953
  entry: >-
    Roy, S. N. (1953). On a heuristic method of test construction and its use in multivariate
    analysis. *The Annals of Mathematical Statistics* 24, 220–238.
srivastava2013:
  authors: Srivastava, Katayama and Kano
  year: 2013
  entry: >-
    Srivastava, M. S., Katayama, S., and Kano, Y. (2013). A two sample test in high dimensional
    data. *Journal of Multivariate Analysis* 114, 349–358.
welch1951:
  authors: Welch
  year: 1951
  entry: >-
    Welch, B. L. (1951). On the comparison of several mean values: An alternative approach.
    *Biometrika* 38, 330–336.
westfall1993:
  authors: Westfall and Young
  year: 1993
  entry: >-
    Westfall, P. H., and Young, S. S. (1993). *Resampling-Based Multiple Testing*. Wiley.
wilks1932:
  authors: Wilks
  year: 1932
  entry: >-
    Wilks, S. S. (1932). Certain generalizations in the analysis of variance. *Biometrika* 24,
    471–494.
zhang2022:
  authors: Zhang, Zhou and Guo
  year: 2022
  entry: >-
    Zhang, J.-T., Zhou, B., and Guo, J. (2022). Linear hypothesis testing in high-dimensional
    heteroscedastic one-way MANOVA: A normal reference $L^2$-norm based test. *Journal of
    Multivariate Analysis* 187, 104816.
