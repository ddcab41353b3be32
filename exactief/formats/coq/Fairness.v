(* The definitions in whole numbers, and the check of one lottery. *)
From Coq Require Import List PeanoNat ZArith QArith Qminmax Bool Lia Lqa.
From Exactief Require Import Definitions Expectations Sums.
Import ListNotations.
Local Open Scope Q_scope.

Definition mean (L : outcomes) (f : list nat -> Z) : Q := expected L (fun b => inject_Z (f b)).
Definition drawn (L : outcomes) (b : list nat) : Prop := exists p, In (p, b) L /\ 0 < p.

Lemma expected_linear L x y f g h : (forall b, h b == x * f b + y * g b) ->
  expected L h == x * expected L f + y * expected L g.
Proof. intros H. over_outcomes L; [| rewrite IH, H]; ring. Qed.

Lemma mean_add L f g : mean L (fun b => f b + g b)%Z == mean L f + mean L g.
Proof. unfold mean. over_outcomes L; [| rewrite IH, inject_Z_plus]; ring. Qed.

Lemma mean_scale L c f : mean L (fun b => c * f b)%Z == inject_Z c * mean L f.
Proof. unfold mean. over_outcomes L; [| rewrite IH, inject_Z_mult]; ring. Qed.

Lemma mean_total L (f : nat -> list nat -> Z) l :
  (forall k, In k l -> 0 <= mean L (f k)) -> 0 <= mean L (fun b => total (fun k => f k b) l).
Proof.
  induction l; simpl; intros H.
  - unfold mean. now rewrite expected_const, Qmult_0_r.
  - rewrite mean_add. apply (Qplus_le_compat 0 _ 0); auto.
Qed.

Section Drawn.
  Context {I : instance} {L : outcomes} (HL : lottery I L).

  Lemma drawn_assignment b : drawn L b -> assignment I b.
  Proof. now intros (p & P%(proj1 HL) & _). Qed.

  Lemma mean_le f g : (forall b, drawn L b -> f b <= g b)%Z -> mean L f <= mean L g.
  Proof. intros H. apply (expected_le HL). intros p b ? ?. rewrite <- Zle_Qle. firstorder. Qed.

  (* If f counts only when agent i has the item that b gives them, it is then not always
     negative. *)
  Lemma some_nonneg f i b : drawn L b -> 0 <= mean L f ->
    (forall c, item c i <> item b i -> f c = 0%Z) ->
    exists c, drawn L c /\ item c i = item b i /\ (0 <= f c)%Z.
  Proof.
    intros (p & B & P) M H. pose proof (chance_positive HL p b i B P) as C. unfold chance in C.
    destruct (expected_lt HL (fun c => -1 * (if item c i =? item b i then 1 else 0))
      (fun c => inject_Z (f c))) as (q & c & ? & ? & N).
    { rewrite expected_scale. unfold mean in M. lra. }
    exists c. split; [now exists q|]. destruct (Nat.eqb_spec (item c i) (item b i)) as [|D].
    - unfold Qlt in N. simpl in N. lia.
    - now rewrite (H c D) in N.
  Qed.
End Drawn.

(* The mean again. Its numbers stay short if the probabilities have one denominator. *)
Fixpoint average (L : outcomes) (f : list nat -> Z) : Q :=
  match L with
  | [] => 0
  | (x # d, b) :: rest =>
    let (y, e) := average rest f in
    if (d =? e)%positive then (f b * x + y) # d else (f b * x # d) + (y # e)
  end.

Lemma average_mean L f : average L f == mean L f.
Proof.
  unfold mean. induction L as [|[[x d] b] L IH]; [easy|]. rewrite expected_cons, <- IH.
  cbn [average]. destruct (average L f) as [y e], (Pos.eqb_spec d e); unfold Qeq; simpl;
    subst; rewrite !Pos2Z.inj_mul; ring.
Qed.

Inductive welfare := Utilitarian | Egalitarian.
Definition measure (w : welfare) := if w then utilitarian else egalitarian.
Definition everyone (I : instance) : list nat := seq 0 (agents I).

Definition permitted (I : instance) (i j : nat) : bool :=
  negb (wanted_only I && Qle_bool (value I i j) 0).
Definition is_assignment (I : instance) (b : list nat) : bool :=
  (length b =? agents I) && forallb (fun j => count_occ Nat.eq_dec b j <=? nth j (seats I) O) b &&
  forallb (fun i => (item b i <? items I) && permitted I i (item b i)) (everyone I).

Lemma is_assignment_sound I b : is_assignment I b = true -> assignment I b.
Proof.
  unfold is_assignment. rewrite !andb_true_iff, !forallb_forall, Nat.eqb_eq. intros [[Length S] H].
  repeat split; auto.
  - intros i [?%Nat.ltb_lt _]%below%H%andb_prop. easy.
  - intros j. destruct (in_dec Nat.eq_dec j b) as [J|J]; [now apply Nat.leb_le, S|].
    apply (count_occ_not_In Nat.eq_dec) in J. lia.
  - intros W i [_ P]%below%H%andb_prop. apply Qnot_le_lt. intros N%Qle_bool_iff.
    unfold permitted in P. now rewrite W, N in P.
Qed.

(* The values and epsilon as multiples of 1 / unit. *)
Record whole := { unit : positive; worth : nat -> nat -> Z; allowance : Z }.
Definition exact I epsilon (v : whole) : Prop :=
  (forall i j, value I i j == worth v i j # unit v) /\ epsilon == allowance v # unit v.

Definition in_units I epsilon (u : positive) (test : whole -> bool) : bool :=
  let times q := (Qnum q * (Zpos u / Zpos (Qden q)))%Z in
  let fits q := Qeq_bool q (times q # u) in
  let table := map (map times) (values I) in
  fits epsilon && forallb (forallb fits) (values I) &&
  test {| unit := u; worth i j := nth j (nth i table []) 0%Z; allowance := times epsilon |}.

Lemma in_units_sound I epsilon u test :
  in_units I epsilon u test = true -> exists v, exact I epsilon v /\ test v = true.
Proof.
  unfold in_units. set (times := fun q => (Qnum q * (Zpos u / Zpos (Qden q)))%Z).
  intros [[E%Qeq_bool_iff H]%andb_prop T]%andb_prop. eexists. split; [|exact T].
  split; [|exact E]. intros i j. unfold value. cbn [worth unit].
  change (@nil Z) with (map times []). change (nth j ?l 0%Z) with (nth j l (times 0)).
  rewrite !map_nth. destruct (nth_in_or_default j (nth i (values I) []) 0) as [J| ->]; [|easy].
  destruct (nth_in_or_default i (values I) []) as [R|R]; [|now rewrite R in J].
  rewrite forallb_forall in H. apply H in R. rewrite forallb_forall in R. now apply Qeq_bool_iff, R.
Qed.

Section Whole.
  Context (I : instance) (epsilon : Q) (v : whole).

  (* By how much agent i, who has item j, prefers it to agent k's item l, plus epsilon. *)
  Definition margin (i j k l : nat) : Z :=
    if i =? k then 0%Z else (worth v i j + allowance v - worth v i l)%Z.
  Definition row (i j k : nat) (b : list nat) : Z :=
    if item b i =? j then margin i j k (item b k) else 0%Z.
  Definition score (w : welfare) (b : list nat) : Z :=
    (if w then total else least) (fun i => worth v i (item b i)) (everyone I).

  Definition is_fair (L : outcomes) : bool :=
    forallb (fun '(p, b) => Qle_bool 0 p && is_assignment I b) L &&
    Qeq_bool (average L (fun _ => 1%Z)) 1 &&
    forallb (fun i => forallb (fun j =>
      match filter (fun o => item (snd o) i =? j) L with
      | [] => true
      | given => forallb (fun k => 0 <=? Qnum (average given (row i j k)))%Z (everyone I)
      end) (seq 0 (items I))) (everyone I).

  Context (units : exact I epsilon v).
  Let U := inject_Z (Zpos (unit v)).

  Lemma U_positive : 0 < U.
  Proof. easy. Qed.

  Lemma in_whole q x : q == x # unit v -> inject_Z x == U * q.
  Proof. intros ->. unfold Qeq, U, Qmult, inject_Z. cbn [Qnum Qden]. lia. Qed.

  Lemma score_measure w b : inject_Z (score w b) == U * measure w I b.
  Proof.
    pose proof (fun i => in_whole _ _ (proj1 units i (item b i))) as V.
    destruct w; unfold score, measure, utilitarian, egalitarian, utilities, everyone.
    - induction (seq 0 (agents I)); simpl; [ring|]. rewrite inject_Z_plus, IHl, V. ring.
    - destruct (seq 0 (agents I)) as [|first l]; simpl; [ring|].
      induction l as [|i l IH]; simpl; [apply V|]. specialize (V i). pose proof U_positive.
      match goal with |- inject_Z (Z.min ?x ?y) == U * Qmin ?p ?q =>
        destruct (Z.min_spec x y) as [[C ->]|[C ->]], (Q.min_spec p q) as [[? ->]|[? ->]] end;
        rewrite ?Zlt_Qlt, ?Zle_Qle in C; nra.
  Qed.

  Lemma mean_score w L : expected L (measure w I) == mean L (score w) / U.
  Proof.
    unfold mean. rewrite (expected_linear L U 0 (measure w I) (measure w I) (fun b => inject_Z _)).
    - now field.
    - intros b. rewrite score_measure. ring.
  Qed.

  Lemma row_envy L i j k : i <> k -> 0 < chance L i j ->
    expected_given L i j (fun b => value I i (item b k)) <= value I i j + epsilon <->
    0 <= mean L (row i j k).
  Proof.
    intros N%Nat.eqb_neq C. unfold expected_given, mean.
    set (theirs := fun b => if item b i =? j then value I i (item b k) else 0).
    rewrite (expected_linear L (U * (value I i j + epsilon)) (- U)
      (fun b => if item b i =? j then 1 else 0) theirs (fun b => inject_Z _)).
    - fold (chance L i j). rewrite <- (Qmult_le_l _ _ _ C), Qmult_div_r by lra.
      pose proof U_positive. split; nra.
    - intros b. unfold row, margin, theirs, Z.sub. rewrite N. destruct (_ =? j); [|ring].
      rewrite !inject_Z_plus, inject_Z_opp, (in_whole _ _ (proj2 units)).
      rewrite !(in_whole _ _ (proj1 units _ _)). ring.
  Qed.

  Lemma mean_given L i j k :
    mean (filter (fun o => item (snd o) i =? j) L) (row i j k) == mean L (row i j k).
  Proof.
    unfold mean. induction L as [|[p b] L IH]; [easy|]. cbn [filter snd].
    destruct (item b i =? j) eqn:E; rewrite !expected_cons, IH; [easy|].
    unfold row at 2. rewrite E. ring.
  Qed.

  Lemma is_fair_sound L : is_fair L = true -> lottery I L /\ iEF I epsilon L.
  Proof.
    unfold is_fair. rewrite !andb_true_iff, !forallb_forall, Qeq_bool_iff. intros [[A S] R].
    assert (HL : lottery I L).
    { split.
      - now intros p b [?%Qle_bool_iff ?%is_assignment_sound]%A%andb_prop.
      - rewrite average_mean in S. unfold mean in S. rewrite expected_const in S.
        rewrite <- S. ring. }
    split; [easy|]. intros i k j Hi Hk N C. apply row_envy; auto.
    assert (J : (j < items I)%nat).
    { apply Nat.nle_gt. intros J. apply (Qlt_not_le _ _ C).
      rewrite <- (expected_sure HL 0). apply (expected_le HL).
      intros p b (_ & _ & B & _)%(proj1 HL) _.
      specialize (B i Hi). now destruct (Nat.eqb_spec (item b i) j); [lia|]. }
    apply below, R in Hi. rewrite forallb_forall in Hi. apply below, Hi in J.
    rewrite <- mean_given, <- average_mean. destruct (filter _ L); [easy|].
    rewrite forallb_forall in J. apply below, J, Z.leb_le in Hk.
    unfold Qle. cbn [Qnum Qden]. lia.
  Qed.

  (* Every envy row of an iEF lottery has a mean of at least 0. *)
  Lemma row_nonneg L i j k : lottery I L -> iEF I epsilon L ->
    (i < agents I)%nat -> (k < agents I)%nat -> 0 <= mean L (row i j k).
  Proof.
    intros HL F Hi Hk. destruct (Nat.eq_dec i k) as [<-|N], (Qlt_le_dec 0 (chance L i j)) as [C|C];
      try (now apply row_envy, F); rewrite <- (expected_sure HL 0); apply (expected_le HL);
      intros p b B P; unfold row, margin; rewrite ?Nat.eqb_refl;
      destruct (Nat.eqb_spec (item b i) j) as [<-|]; try easy.
    destruct (Qle_not_lt _ _ C (chance_positive HL p b i B P)).
  Qed.
End Whole.
