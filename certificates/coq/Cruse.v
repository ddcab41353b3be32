(* Cruse's theorem (5.3) and Lemma 5.4. Both are about a matrix whose lines come in mirror pairs:
   u and N - 1 - u in the theorem, and (i, k) and (k, i) in the lemma. *)
From Coq Require Import List PeanoNat ZArith QArith Qminmax Bool Lia Lqa Wf_nat.
From Companion Require Import Terms Sums Hall.
Import ListNotations.
Open Scope Q_scope.

Lemma fewer_pass {X} (before after : X -> bool) l a :
  (forall x, In x l -> after x = true -> before x = true) ->
  In a l -> before a = true -> after a = false ->
  (length (filter after l) < length (filter before l))%nat.
Proof.
  intros H Ha B A.
  enough ((length (filter after l) <= length (filter before l))%nat /\
    (In a l -> length (filter after l) < length (filter before l))%nat) by tauto.
  clear Ha. induction l as [| x l IH]; [easy |]. simpl in *. destruct IH as [Le Lt]; [auto |].
  specialize (H x (or_introl eq_refl)).
  split; [| intros [-> | ?%Lt]]; rewrite ?A, ?B; [| simpl; lia |];
    destruct (after x), (before x); simpl; try lia; now specialize (H eq_refl).
Qed.

Section Mirror.
  Context {X : Type} (dec : forall a b : X, {a = b} + {a <> b}).
  Context (lines : list X) (mirror : X -> X) (low : X -> bool) (Distinct : NoDup lines).
  Context (Stays : forall u, In u lines -> In (mirror u) lines).
  Context (Twice : forall u, In u lines -> mirror (mirror u) = u).
  Context (Halves : forall u, In u lines -> low (mirror u) = negb (low u)).

  Definition balanced (s : Q) (T : X -> X -> Q) : Prop :=
    (forall u v, In u lines -> In v lines -> 0 <= T u v) /\
    (forall u, In u lines -> sum lines (T u) == s /\ sum lines (fun v => T v u) == s) /\
    (forall u v, In u lines -> In v lines -> T u v == T (mirror u) (mirror v)).
  Definition mirrored (f : X -> X) : Prop :=
    (forall u, In u lines -> In (f u) lines /\ f (mirror u) = mirror (f u)) /\ injective_on lines f.
  Definition ones (f : X -> X) (u v : X) : Q := if dec (f u) v then 1 else 0.

  Let half := filter low lines.

  Lemma mirror_injective : injective_on lines mirror.
  Proof. intros a b ?%Twice ?%Twice. congruence. Qed.

  Lemma sum_halves g : sum half (fun u => g u + g (mirror u)) == sum lines g.
  Proof.
    unfold half. rewrite sum_add, !sum_filter.
    rewrite <- (sum_permutation _ _ (fun u => one_if (low u) * g (mirror u))
      (images_permute lines mirror Distinct mirror_injective Stays)), sum_map, <- sum_add.
    apply sum_ext. intros u Hu. rewrite Halves, Twice by easy. destruct (low u); simpl; ring.
  Qed.

  (* Fold the matrix in half, take a positive diagonal there, and unfold that diagonal. *)
  Lemma mirrored_diagonal s T : 0 < s -> balanced s T ->
    exists f, mirrored f /\ forall u, In u lines -> 0 < T u (f u).
  Proof.
    intros Pos (Nonneg & Sums & Sym).
    destruct (positive_diagonal dec half (fun u v => T u v + T u (mirror v)) s) as (g & Into & Inj);
      [now apply NoDup_filter | easy | | |].
    { intros u v [Hu _]%filter_In [Hv _]%filter_In.
      pose proof (Nonneg u v Hu Hv). pose proof (Nonneg u _ Hu (Stays v Hv)). lra. }
    { intros u [Hu _]%filter_In. split; [rewrite (sum_halves (T u)); now apply Sums |].
      rewrite <- (proj2 (Sums u Hu)), <- sum_halves. apply sum_ext. intros v [Hv _]%filter_In.
      rewrite (Sym v (mirror u)), Twice; auto. easy. }
    set (fold u := if low u then u else mirror u).
    set (pick u := if Qlt_le_dec 0 (T u (g u)) then g u else mirror (g u)).
    assert (Folded : forall u, In u lines -> In (fold u) half /\ fold (mirror u) = fold u).
    { intros u Hu. unfold half, fold. rewrite filter_In, Halves, Twice by easy.
      destruct (low u) eqn:E; rewrite ?Halves, ?E; auto. }
    assert (Picked : forall u, In u half -> In (pick u) lines /\ fold (pick u) = g u /\
      0 < T u (pick u)).
    { intros u [[Hg Low]%filter_In P]%Into. unfold pick. destruct (Qlt_le_dec _ _);
        rewrite ?(proj2 (Folded _ Hg)); unfold fold; rewrite Low; repeat split; auto. lra. }
    set (f u := if low u then pick (fold u) else mirror (pick (fold u))).
    assert (F : forall u, In u lines ->
      In (f u) lines /\ f (mirror u) = mirror (f u) /\ fold (f u) = g (fold u) /\ 0 < T u (f u)).
    { intros u Hu. destruct (Folded u Hu) as [(Hp & E & P)%Picked Same]. unfold f.
      rewrite Same, Halves by easy. unfold fold in P at 1. destruct (low u); simpl; [auto |].
      rewrite (proj2 (Folded _ Hp)), (Sym u), Twice by auto. auto. }
    exists f. split; [split | apply F]; [intros u ?%F; tauto |]. intros a b Ha Hb E.
    destruct (F a Ha) as (Fa & Ma & Ga & _), (F b Hb) as (_ & Mb & Gb & _).
    assert (Same : fold a = fold b) by (apply Inj; try apply Folded; congruence).
    assert (Moves : mirror (f a) <> f a).
    { intros Fixed. apply Halves in Fa. rewrite Fixed in Fa. now destruct (low (f a)). }
    unfold fold in Same. destruct (low a), (low b); try congruence. now apply mirror_injective.
  Qed.

  Lemma ones_balanced f : mirrored f -> balanced 1 (ones f).
  Proof.
    intros [Into Inj]. unfold ones. split; [| split].
    - intros. now destruct (dec _ _).
    - intros u Hu. split.
      + rewrite (sum_only _ _ (f u)); [| easy | now apply Into | intros];
          destruct (dec _ _); congruence || easy.
      + rewrite <- (sum_map f lines (fun v => if dec v u then 1 else 0)).
        rewrite (sum_permutation _ lines) by (apply images_permute; auto; apply Into).
        rewrite (sum_only _ _ u); auto; intros; destruct (dec _ _); congruence || easy.
    - intros u v [Hu ->]%Into Hv. destruct (dec (f u) v), (dec _ _) as [E%mirror_injective |];
        congruence || easy.
  Qed.

  Lemma peel s T f w : balanced s T -> mirrored f -> (forall u, In u lines -> w <= T u (f u)) ->
    balanced (s - w) (fun u v => T u v - w * ones f u v).
  Proof.
    intros (Nonneg & Sums & Sym) (_ & Sums' & Sym')%ones_balanced Fits. split; [| split].
    - intros u v Hu Hv. specialize (Nonneg u v Hu Hv). specialize (Fits u Hu). unfold ones.
      destruct (dec _ _) as [<- |]; lra.
    - intros u Hu. rewrite !sum_sub, !sum_scale.
      destruct (Sums u Hu) as [-> ->], (Sums' u Hu) as [-> ->]. split; ring.
    - intros u v Hu Hv. now rewrite <- Sym, <- Sym'.
  Qed.

  Lemma balanced_scale c s s' T : 0 <= c -> c * s == s' -> balanced s T ->
    balanced s' (fun u v => c * T u v).
  Proof.
    intros C E (Nonneg & Sums & Sym). split; [| split].
    - intros. apply Qmult_le_0_compat; auto.
    - intros u Hu. rewrite !sum_scale. now destruct (Sums u Hu) as [-> ->].
    - intros. now rewrite <- Sym.
  Qed.

  Lemma entry_le s T u v : balanced s T -> In u lines -> In v lines -> 0 <= T u v <= s.
  Proof.
    intros (Nonneg & Sums & _) Hu Hv. split; [auto |]. rewrite <- (proj1 (Sums u Hu)).
    apply term_le_sum; auto.
  Qed.

  (* Each step takes away as much of a positive diagonal as it can, which empties an entry. *)
  Theorem decomposition first s T : In first lines -> balanced s T ->
    exists terms : list (Q * (X -> X)), (forall w f, In (w, f) terms -> 0 < w /\ mirrored f) /\
      sum terms fst == s /\
      forall u v, In u lines -> In v lines -> T u v
        == sum terms (fun t => fst t * ones (snd t) u v).
  Proof.
    intros First.
    set (used (T : X -> X -> Q) e := if Qlt_le_dec 0 (T (fst e) (snd e)) then true else false).
    remember (length (filter (used T) (list_prod lines lines))) as size eqn:Size.
    revert s T Size. induction size as [size IH] using (well_founded_induction Wf_nat.lt_wf).
    intros s T -> B. destruct (Qlt_le_dec 0 s) as [Pos | Empty].
    2: { exists []. split; [easy |]. pose proof (entry_le s T first first B First First).
         split; [simpl; lra |]. intros u v Hu Hv. pose proof (entry_le s T u v B Hu Hv). simpl. lra.
         }
    destruct (mirrored_diagonal s T Pos B) as (f & F & Diagonal).
    destruct (least_attained lines (fun u => T u (f u)) first First) as (a & Ha & Least).
    pose proof (Diagonal a Ha) as W. set (w := T a (f a)) in *.
    edestruct (fun size Fewer => IH size Fewer (s - w) (fun u v => T u v - w * ones f u v))
      as (terms & Terms & Total & Entries); [| reflexivity | |].
    - apply (fewer_pass _ _ _ (a, f a)); unfold used, ones; cbn [fst snd]; fold w.
      + intros e _. destruct (dec _ _), (Qlt_le_dec _ _), (Qlt_le_dec _ _); try easy; lra.
      + apply in_prod; [easy | now apply F].
      + destruct (Qlt_le_dec _ _); [easy | lra].
      + destruct (dec _ _), (Qlt_le_dec _ _); try easy. lra.
    - apply peel; auto. intros u Hu. rewrite <- Least. now apply (least_le _ (fun u => T u (f u))).
    - exists ((w, f) :: terms). simpl. split; [| split; [lra |]].
      + intros ? ? [[= <- <-] |]; auto.
      + intros u v Hu Hv. rewrite <- Entries by easy. ring.
  Qed.
End Mirror.

Theorem cruse N T : Nat.Even N -> doubly_stochastic (upto N) T -> centrosymmetric N T ->
  exists terms : list (Q * (nat -> nat)),
    (forall w f, In (w, f) terms ->
       0 < w /\ permutation N f /\ centrosymmetric N (permutation_matrix f)) /\
    sum terms fst == 1 /\
    forall u v, (u < N)%nat -> (v < N)%nat ->
      T u v == sum terms (fun t => fst t * permutation_matrix (snd t) u v).
Proof.
  intros [h Even] [Nonneg Sums] Sym. destruct (Nat.eq_dec N 0) as [-> | Size].
  { exists [(1, fun u => u)]. split; [intros w f [[= <- <-] | []] |]; now repeat split. }
  destruct (decomposition Nat.eq_dec (upto N) (fun u => N - 1 - u)%nat (fun u => u <? h)
    (upto_distinct N)) with (first := O) (s := 1) (T := T) as (terms & Terms & Total & Entries);
    try (intros u; rewrite ?below; intros; cases; easy || lia).
  - apply below. lia.
  - split; [easy |]. split; [easy |]. intros u v ?%below ?%below. auto.
  - exists terms. split; [| split; [easy |]].
    + intros w f (? & Into & Inj)%Terms. split; [easy |]. split; [split |].
      * intros u ?%below%Into. now apply below.
      * intros a b ?%below ?%below. auto.
      * intros u v [?%below E]%below%Into ?. unfold permutation_matrix. rewrite E. now cases.
    + intros u v ?%below ?%below. rewrite Entries by easy. apply sum_ext. intros t _.
      unfold ones, permutation_matrix. destruct (Nat.eq_dec _ _); now cases.
Qed.

(** * Program (5) *)

Lemma in_pairs n i k : In (i, k) (pairs n) <-> (i < n /\ k < n /\ i <> k)%nat.
Proof.
  unfold pairs. rewrite filter_In, in_prod_iff, !below, negb_true_iff, Nat.eqb_neq. simpl. tauto.
Qed.

Lemma distinct_pairs (l m : list nat) : NoDup l -> NoDup m -> NoDup (list_prod l m).
Proof.
  intros L M. induction L as [| a l New _ IH]; simpl; [constructor |].
  generalize M. generalize m at 1 2. induction 1 as [| b r Fresh _ Rest]; simpl; [easy |].
  constructor; [| easy]. intros [(c & [= ->] & ?)%in_map_iff | []%in_prod_iff]%in_app_iff; easy.
Qed.

Definition pair_dec (u v : nat * nat) : {u = v} + {u <> v}.
Proof. decide equality; apply Nat.eq_dec. Defined.

Lemma relaxed_is_balanced n t : relaxed_solution n t <-> balanced (pairs n) flip 1 t.
Proof. unfold relaxed_solution, doubly_stochastic, balanced, for_pairs. tauto. Qed.

(* An extreme solution is a mix of a positive diagonal and a remainder, so it is that diagonal. *)
Theorem extreme_is_integral n t : extreme_solution n t -> integral n t.
Proof.
  intros [B%relaxed_is_balanced Extreme] first v First Hv.
  assert (Distinct : NoDup (pairs n)) by (apply NoDup_filter, distinct_pairs; apply upto_distinct).
  assert (Stays : forall u, In u (pairs n) -> In (flip u) (pairs n)).
  { intros [i k]. unfold flip. rewrite !in_pairs. simpl. lia. }
  assert (Twice : forall u, In u (pairs n) -> flip (flip u) = u) by now intros [].
  destruct (mirrored_diagonal pair_dec (pairs n) flip (fun u => fst u <? snd u)) with (s := 1) (T :=
    t)
    as (f & F & Diagonal); try easy.
  { intros [i k] ?%in_pairs. simpl. now cases. }
  destruct (some_small (fun w => 0 < 1 + w * -1 /\ forall u, In u (pairs n) ->
    0 < t u (f u) + w * -1))
    as (w & Pos & Less & Fits).
  { apply small_and; [| apply small_all; intros]; apply small_linear; auto. easy. }
  destruct (reciprocal (1 - w)); [lra |].
  enough (E : ones pair_dec f first v == t first v).
  { unfold ones in E. destruct (pair_dec _ _); lra. }
  apply (Extreme w _ (fun u v => 1 / (1 - w) * (t u v - w * ones pair_dec f u v))); auto.
  - lra.
  - now apply relaxed_is_balanced, ones_balanced.
  - apply relaxed_is_balanced, (balanced_scale _ _ _ (1 - w)); [lra | lra |].
    apply peel; auto. intros u ?%Fits. lra.
  - intros u u' _ _. field. lra.
Qed.

Theorem integral_is_extreme n t : relaxed_solution n t -> integral n t -> extreme_solution n t.
Proof.
  intros Solves Whole. split; [easy |].
  intros a r s A R%relaxed_is_balanced S%relaxed_is_balanced Mix u v Hu Hv.
  pose proof (entry_le _ _ _ _ u v R Hu Hv). pose proof (entry_le _ _ _ _ u v S Hu Hv).
  specialize (Mix u v Hu Hv). cbv beta in Mix. destruct (Whole u v Hu Hv); nra.
Qed.
