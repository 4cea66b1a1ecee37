(** * What is proved

    For every dimension n, over the rationals, and with no axiom. Names follow Kraft, Fadaei and Bichler,
    "Fast Convex Decomposition for Truthful Social Welfare Approximation".

    The programs are parameters here, so no statement can depend on a formula that is generated from the
    Python. Proved.v names the programs, and proves [everything] about them. *)
From Coq Require Import QArith Qabs Qminmax Qround List.
From Refimpl.Checker Require Claims Triangle.
Import ListNotations.

(** ** Vocabulary *)

Coercion Q_of_nat (k : nat) : Q := inject_Z (Z.of_nat k).

Definition vector := nat -> Q.                  (* only the coordinates 0 .. n-1 matter *)
Definition outcome := list nat.                 (* the variables that are 1 *)
Definition lottery := list (outcome * Q).       (* λ *)
Definition polytope := vector -> Prop.
Definition verifier := vector -> outcome.

Fixpoint sum (n : nat) (f : nat -> Q) : Q := match n with O => 0 | S k => sum k f + f k end.
Definition dot n (u v : vector) : Q := sum n (fun k => u k * v k).
Definition plus (u v : vector) : vector := fun k => u k + v k.
Definition minus (u v : vector) : vector := fun k => u k - v k.
Definition over (u : vector) (c : Q) : vector := fun k => u k / c.
Definition norm2 n (u : vector) : Q := dot n u u.                                   (* the square *)
Definition support n (u : vector) : Q := sum n (fun k => if Qeq_bool (u k) 0 then 0 else 1).
Definition equal n (u v : vector) := forall k, (k < n)%nat -> u k == v k.
Definition below n (u v : vector) := forall k, (k < n)%nat -> u k <= v k.
Definition nonnegative n (u : vector) := below n (fun _ => 0) u.

Definition chooses (y : outcome) (k : nat) : bool := existsb (Nat.eqb k) y.
Definition point (y : outcome) : vector := fun k => if chooses y k then 1 else 0.
Fixpoint expect (l : lottery) (f : outcome -> Q) : Q :=
  match l with [] => 0 | (y, p) :: rest => p * f y + expect rest f end.
Definition mean (l : lottery) : vector := fun k => expect l (fun y => point y k).   (* σ(λ) *)

(** Every outcome is feasible and has a positive probability, and the probabilities sum to 1. *)
Definition distribution (X : polytope) (l : lottery) :=
  Forall (fun '(y, p) => X (point y) /\ 0 < p) l /\ expect l (fun _ => 1) == 1.

(** Definition 1. X need not even be convex. *)
Definition packing n (X : polytope) :=
  (forall x, X x -> nonnegative n x /\ below n x (fun _ => 1)) /\
  (forall x y, X x -> nonnegative n y -> below n y x -> X y).

(** Definition 2. *)
Definition verifies_at n (X : polytope) (A : verifier) (alpha : Q) (mu : vector) :=
  X (point (A mu)) /\ forall x, X x -> dot n mu x <= alpha * dot n mu (point (A mu)).
Definition verifies n X A alpha := 1 <= alpha /\ forall mu, nonnegative n mu -> verifies_at n X A alpha mu.

(** All that the pipeline assumes. x is the paper's x*, and need not be optimal. *)
Definition hypotheses n X A alpha x eps := packing n X /\ X x /\ verifies n X A alpha /\ 0 < eps.

(** [Literal] is the paper. [Rounded] keeps integer weights. [Clipped] also ignores any surplus. *)
Inductive method := Literal | Rounded | Clipped.

(** The rows a_i . x <= b_i for i < m, with natural numbers, inside the unit cube. *)
Definition rows n m (a : nat -> nat -> nat) (b : nat -> nat) : polytope := fun x =>
  nonnegative n x /\ below n x (fun _ => 1) /\ forall i, (i < m)%nat -> dot n (fun j => a i j) x <= b i.

(** ** The programs. Each loop has fuel, and [None] means that it ran out. *)
Section Programs.
Variable extend : nat -> verifier -> verifier.                                       (* n, A |-> A' *)
Variable line_search : nat -> vector -> vector -> vector -> Q.                       (* n, t, σ, x |-> δ *)
Variable rounded_move : Q * Q * Q -> Q -> Q -> option (Q * Q).     (* triangle, W, n |-> scale, weight *)
Variable algorithm_1 : method -> nat -> verifier -> vector -> Q ->                   (* n, A', t, ε *)
  option (lottery * list (outcome * Q)).                           (* λ, and x and δ for each call of A' *)
Variable pad : method -> nat -> lottery -> vector -> Q -> lottery.                   (* n, λ, t, ε |-> λ' *)
Variable algorithm_2 : nat -> lottery -> vector ->                                   (* n, λ', x *)
  option (lottery * list (nat * outcome * Q)).                     (* λ'', and k, y and the weight moved *)
Variable decompose : method -> nat -> verifier -> Q -> vector -> Q -> option lottery.  (* n, A, α, x*, ε *)
Variable greedy : nat -> nat -> (nat -> nat -> nat) -> (nat -> nat) -> verifier.     (* n, m, a, b *)
Variable payment : nat -> vector -> vector -> vector -> vector -> outcome -> Q.      (* see [utility] *)
Variable read : String.string -> option Claims.certificate.                          (* a file's bytes *)
Variable check : (Z -> Z -> Z) -> String.string -> Claims.verdict.                   (* any gcd, the bytes *)

(** ** 1. The decomposition is exact, by each method *)

Definition exact_decomposition := forall method n X A alpha x eps, hypotheses n X A alpha x eps ->
  exists l, decompose method n A alpha x eps = Some l /\
            distribution X l /\ equal n (mean l) (over x (alpha * (1 + eps))).

(** ** 2. Its stages and their bounds

    Algorithm 1 runs to the precision ε/√n, so ε stands for the paper's √n ε, and no root is taken. *)

Definition lemma_1 := forall n X A alpha, packing n X -> verifies n X A alpha ->
  forall mu, verifies_at n X (extend n A) alpha mu.

Definition line_search_is_best := forall n t sigma x,
  let mu := minus t sigma in
  let distance delta := norm2 n (fun k => t k - (delta * sigma k + (1 - delta) * x k)) in
  0 < norm2 n mu -> dot n mu t <= dot n mu x ->
  0 <= line_search n t sigma x <= 1 /\ forall delta, distance (line_search n t sigma x) <= distance delta.

(** With g = x - t, the triangle is |μ|², <μ, g> and |g|². Rounding multiplies the total weight W by a
    scale, which it doubles until Theorem 1's recurrence holds. That ends, at a total of polynomial size. *)
Definition rounding_ends := forall mm mg gg W n,
  0 < mm -> 0 <= mg -> 0 <= gg -> mm + 2 * mg + gg <= n -> 1 <= W ->
  exists scale weight, rounded_move (mm, mg, gg) W n = Some (scale, weight) /\
                       (scale <= 1 \/ (W * scale) ^ 2 < n ^ 2 * (n + mm) / mm ^ 3).

(** Theorem 1's bound, and each iteration adds at most one outcome. *)
Definition within_bound (l : lottery) (steps : list (outcome * Q)) (n eps : Q) :=
  (Z.of_nat (length steps) <= Z.max 0 (Qceiling (n ^ 2 / eps ^ 2) - 1))%Z /\
  (length l <= length steps + 1)%nat.

Definition theorem_1 := forall method n X A alpha x eps, method <> Clipped -> hypotheses n X A alpha x eps ->
  exists l steps, algorithm_1 method n (extend n A) (over x alpha) eps = Some (l, steps) /\
    distribution X l /\ n * norm2 n (minus (over x alpha) (mean l)) <= eps ^ 2 /\
    within_bound l steps n eps.

Definition gaps method n (t : vector) (l : lottery) : Q :=
  sum n (fun k => match method with Clipped => Qmax 0 (t k - mean l k) | _ => Qabs (t k - mean l k) end).

Definition theorem_1_clipped := forall n X A alpha x eps, hypotheses n X A alpha x eps ->
  exists l steps, algorithm_1 Clipped n (extend n A) (over x alpha) eps = Some (l, steps) /\
    distribution X l /\ gaps Clipped n (over x alpha) l <= eps /\
    within_bound l steps (support n (over x alpha)) eps.

(** The paper assumes that X has full dimension. This needs only one point that is positive at k. *)
Definition lemma_2 := forall n X A alpha x k, packing n X -> verifies n X A alpha ->
  (k < n)%nat -> X x -> 0 < x k -> X (point [k]).

Definition theorem_2 := forall method n X A alpha x eps l, hypotheses n X A alpha x eps ->
  distribution X l -> gaps method n (over x alpha) l <= eps ->
  let padded := pad method n l (over x alpha) eps in
  distribution X padded /\ below n (over (over x alpha) (1 + eps)) (mean padded).

Definition theorem_3 := forall n X l x, packing n X -> distribution X l ->
  nonnegative n x -> below n x (mean l) ->
  exists exact steps, algorithm_2 n l x = Some (exact, steps) /\
    distribution X exact /\ equal n (mean exact) x /\
    length steps <= n * length l + (n ^ 2 + n) / 2 /\ (length exact <= length l + n)%nat.

(** ** 3. A verifier and a range *)

(** Greedy by weight has α = k, if the weights are 0 or 1 and no variable is in more than k rows. *)
Definition greedy_verifies := forall n m a b (k : Q), 1 <= k ->
  (forall i j, (a i j <= 1)%nat) -> (forall j, (j < n)%nat -> sum m (fun i => a i j) <= k) ->
  packing n (rows n m a b) /\ verifies n (rows n m a b) (greedy n m a b) k.

(** The range by order. The variables are numbered in that order, and any order will do. *)
Definition rivalry m (a : nat -> nat -> nat) (b : nat -> nat) (j k : nat) : Q :=
  Qmin 1 (sum m (fun i => if (a i j =? 0)%nat then 0 else a i k / (b i - a i j + 1))).
Definition range_by_order n m a b : polytope := fun x => nonnegative n x /\
  forall j, (j < n)%nat -> x j + sum n (fun k => if (j <? k)%nat then rivalry m a b j k * x k else 0) <= 1.

Definition order_has_lotteries := forall n m a b x,
  (forall i j, (i < m)%nat -> (j < n)%nat -> (a i j <= b i)%nat) ->              (* each fits alone *)
  range_by_order n m a b x ->
  exists l, distribution (rows n m a b) l /\ equal n (mean l) x /\ length l <= support n x + 1.

(** ** 4. The mechanism, as any one agent sees it

    [others] is the sum of the other agents' reports. The range R is any set of points fixed beforehand.
    x is an optimum with the agent's report and z one without it. Each run may break ties as it likes. *)

Definition optimal n (R : polytope) (values x : vector) :=
  R x /\ forall x', R x' -> dot n values x' <= dot n values x.

Definition solved n (R : polytope) (others report x z : vector) :=
  (forall x', R x' -> nonnegative n x') /\ nonnegative n report /\
  optimal n R (plus others report) x /\ optimal n R others z.

Definition utility n (value others report x z : vector) (y : outcome) : Q :=
  dot n value (point y) - payment n others report x z y.

(** l and l' are any lotteries with the mean that part 1 gives. *)
Definition truthful_in_expectation := forall n R alpha eps others value x z l lie x' z' l',
  let s := alpha * (1 + eps) in 0 < s ->
  solved n R others value x z -> equal n (mean l) (over x s) ->
  solved n R others lie x' z' -> equal n (mean l') (over x' s) ->
  expect l' (utility n value others lie x' z') <= expect l (utility n value others value x z).

Definition individually_rational := forall n R others value x z y,
  solved n R others value x z -> 0 <= utility n value others value x z y.

Definition pays_no_one := forall n R others report x z y,
  solved n R others report x z -> 0 <= payment n others report x z y.

(** ** 5. The checker is sound, from the bytes

    If it accepts a file, the file reads as a certificate whose claims are true. Checker/Claims.v has them. *)

Definition checker_is_sound := Claims.sound read check.

(** ** 6. Nothing is vacuous

    In the triangle, bid j wants the two of three goods other than j. *)

Definition wants (good bid : nat) : nat := if (good =? bid)%nat then 0 else 1.
Definition triangle : polytope := rows 3 3 wants (fun _ => 1%nat).
Definition triangle_greedy : verifier := greedy 3 3 wants (fun _ => 1%nat).
Definition halves : vector := fun _ => 1 # 2.

Definition triangle_meets_the_hypotheses :=
  hypotheses 3 triangle triangle_greedy 2 halves (1 # 2) /\
  decompose Literal 3 triangle_greedy 2 halves (1 # 2) =
    Some [([], 1 # 2); ([0%nat], 1 # 6); ([1%nat], 1 # 6); ([2%nat], 1 # 6)] /\
  solved 3 triangle (point [0; 1]%nat) (point [2%nat]) halves (point [0%nat]) /\
  range_by_order 3 3 wants (fun _ => 1%nat) (over halves (3 # 2)) /\
  ~ (exists l, distribution triangle l /\ equal 3 (mean l) halves).

(** Stop after Algorithm 1, so that the mean is only near x*/α, and some agent gains by a lie. *)
Definition inexact_mean_permits_a_lie := exists eps others value x z l steps lie x' z' l' steps',
  solved 3 triangle others value x z /\ solved 3 triangle others lie x' z' /\
  algorithm_1 Literal 3 (extend 3 triangle_greedy) (over x 2) eps = Some (l, steps) /\
  algorithm_1 Literal 3 (extend 3 triangle_greedy) (over x' 2) eps = Some (l', steps') /\
  expect l (utility 3 value others value x z) < expect l' (utility 3 value others lie x' z').

(** Checker/Triangle.v has the certificates, as text, and their corruptions. *)
Definition checker_tells_them_apart := Triangle.is_accepted check /\ Triangle.corruptions_are_refuted check.

Definition everything :=
  exact_decomposition /\
  lemma_1 /\ line_search_is_best /\ rounding_ends /\ theorem_1 /\ theorem_1_clipped /\
  lemma_2 /\ theorem_2 /\ theorem_3 /\
  greedy_verifies /\ order_has_lotteries /\
  truthful_in_expectation /\ individually_rational /\ pays_no_one /\
  checker_is_sound /\
  triangle_meets_the_hypotheses /\ inexact_mean_permits_a_lie /\ checker_tells_them_apart.

End Programs.
