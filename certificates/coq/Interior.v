(* With three or more agents and any epsilon > 0, the envy rows of LP (14) can be met while any
   given matchings are drawn. This is the step that Lemma 6.11 needs.

   Start from a solution of LP (14), and a matching that it draws. Call that matching's items the
   agents' own. A row is reached if some columns meet all rows, and that row strictly. Whatever
   breaks only reached rows can be added in a small amount, and so all rows are reached in turn:
   1. The rows in which an agent holds their own item are reached by the solution itself.
   2. Money for two agents who trade their own items reaches their rows towards third agents.
   3. A rotation of three items, and its reverse, reach the rows towards the item's owner. *)
From Coq Require Import List PeanoNat ZArith QArith Bool Lia Lqa.
From Companion Require Import Terms Sums Lotteries Matchings.
Import ListNotations.
Open Scope Q_scope.

Definition scaled (a b : Q) (Z : list column) : list column :=
  map (fun c => {| outcome := outcome c; weight := a * weight c; money i := b * money c i |}) Z.
Definition covered (Z : list column) (A : bundles) : Prop :=
  exists c, In c Z /\ outcome c = A /\ 0 < weight c.

Lemma covered_scaled a b Z A : 0 < a -> covered Z A -> covered (scaled a b Z) A.
Proof.
  intros Pos (c & Hc & E & W). eexists. split; [apply in_map, Hc |]. simpl. split; [easy | nra].
Qed.

Lemma covered_app Z Y A : covered Z A \/ covered Y A -> covered (Z ++ Y) A.
Proof. intros [(c & ? & ?) | (c & ? & ?)]; exists c; rewrite in_app_iff; auto. Qed.

Lemma some_column Z : sum Z weight == 1 -> exists c, In c Z /\ 0 < weight c.
Proof. intros E. apply (sum_lt Z (fun _ => 0)). rewrite sum_const, E. lra. Qed.

Section Rows.
  Context (I : instance).
  Local Notation n := (agents I).

  Definition valid (Z : list column) : Prop :=
    forall c, In c Z -> matching I (outcome c) /\ 0 <= weight c.
  Definition holds (i j : nat) (c : column) : Q := one_if (item (outcome c) i =? j).
  Definition slack (epsilon : Q) (i k : nat) (c : column) : Q :=
    weight c * (value I i (item (outcome c) i) - value I i (item (outcome c) k) + epsilon)
    + money c i - money c k.
  Definition lp_row epsilon (Z : list column) i j k : Q :=
    sum Z (fun c => holds i j c * slack epsilon i k c).
  Definition lp_chance (Z : list column) i j : Q := sum Z (fun c => holds i j c * weight c).
  Definition meets epsilon (Z : list column) : Prop :=
    forall i j k, (i < n)%nat -> (j < n)%nat -> (k < n)%nat -> i <> k -> 0
      <= lp_row epsilon Z i j k.

  Lemma valid_app Z Y : valid Z -> valid Y -> valid (Z ++ Y).
  Proof. intros HZ HY c []%in_app_iff; auto. Qed.

  Lemma valid_scaled a b Z : 0 <= a -> valid Z -> valid (scaled a b Z).
  Proof. intros A HZ ? (c & <- & []%HZ)%in_map_iff. simpl. split; [easy | nra]. Qed.

  Lemma row_app epsilon Z Y i j k :
    lp_row epsilon (Z ++ Y) i j k == lp_row epsilon Z i j k + lp_row epsilon Y i j k.
  Proof. apply sum_app. Qed.

  Lemma row_scaled epsilon a Z i j k :
    lp_row epsilon (scaled a a Z) i j k == a * lp_row epsilon Z i j k.
  Proof.
    unfold lp_row, scaled. rewrite sum_map, <- sum_scale. apply sum_ext. intros.
    unfold holds, slack. simpl. ring.
  Qed.

  Lemma row_tolerant epsilon Z i j k :
    lp_row epsilon Z i j k == lp_row 0 Z i j k + epsilon * lp_chance Z i j.
  Proof.
    unfold lp_row, lp_chance. rewrite <- sum_scale, <- sum_add. apply sum_ext. intros.
    unfold slack. ring.
  Qed.

  Lemma weighs_nonneg Z i j c : valid Z -> In c Z -> 0 <= holds i j c * weight c.
  Proof. intros HZ []%HZ. apply Qmult_le_0_compat; [apply one_if_range | easy]. Qed.

  Lemma lp_chance_nonneg Z i j : valid Z -> 0 <= lp_chance Z i j.
  Proof. intros HZ. apply sum_nonneg. intros c. now apply weighs_nonneg. Qed.

  Lemma solution_rows Z : lp_solution I Z -> valid Z /\ sum Z weight == 1 /\ meets 0 Z.
  Proof.
    intros (HZ & One & Rows). do 2 (split; [easy |]). intros i j k Hi _ Hk Other.
    from (Rows i j k Hi Hk Other). apply sum_le. intros c _. unfold holds, slack.
    destruct (Nat.eqb_spec (item (outcome c) i) j) as [-> |]; simpl; lra.
  Qed.

  Lemma meets_tolerant epsilon Z : 0 <= epsilon -> valid Z -> meets 0 Z -> meets epsilon Z.
  Proof.
    intros E HZ M i j k Hi Hj Hk Other. rewrite row_tolerant.
    pose proof (M i j k Hi Hj Hk Other). pose proof (lp_chance_nonneg Z i j HZ). nra.
  Qed.

  Definition each (P : nat -> nat -> nat -> Prop) : Prop :=
    forall i j k, (i < n)%nat -> (j < n)%nat -> (k < n)%nat -> i <> k -> P i j k.

  Lemma small_each P : each (fun i j k => when_small (P i j k)) ->
    when_small (fun e => each (fun i j k => P i j k e)).
  Proof.
    intros H. eapply small_imp.
    - apply (small_all (list_prod (upto n) (list_prod (upto n) (upto n)))
        (fun '(i, (j, k)) e => i <> k -> P i j k e)).
      intros [i [j k]] [?%below [?%below ?%below]%in_prod_iff]%in_prod_iff.
      destruct (Nat.eq_dec i k); [now apply small_always |].
      eapply small_imp; [now apply (H i j k) | easy].
    - intros e _ All i j k ?%below ?%below ?%below. apply (All (i, (j, k))). auto using in_prod.
  Qed.

  Section Interior.
    Context (epsilon : Q) (Tolerance : 0 < epsilon) (Three : (3 <= n)%nat).
    Context (Z : list column) (HZ : valid Z) (Meets : meets 0 Z).
    Context (base : column) (Listed : In base Z) (Drawn : 0 < weight base).

    Let own := item (outcome base).
    Let Own : permutation n own := matching_items I _ (proj1 (HZ base Listed)).

    (* This is the row in which agent i holds agent j's own item, towards agent k. *)
    Let R (G : list column) i j k := lp_row epsilon G i (own j) k.
    Let good (G : list column) := valid G /\ each (fun i j k => 0 <= R G i j k).
    Let reached i j k := exists G, good G /\ 0 < R G i j k.

    Lemma gather (wanted : nat -> nat -> nat -> Prop) :
      each (fun i j k => ~ wanted i j k \/ reached i j k) ->
      exists G, good G /\ each (fun i j k => wanted i j k -> 0 < R G i j k).
    Proof.
      intros H.
      enough (All : forall rows, exists G, good G /\
        each (fun i j k => In (i, (j, k)) rows -> wanted i j k -> 0 < R G i j k)).
      { destruct (All (list_prod (upto n) (list_prod (upto n) (upto n)))) as (G & ? & Pos).
        exists G. split; [easy |]. intros i j k ? ? ? ?. apply Pos; auto.
        repeat apply in_prod; now apply below. }
      induction rows as [| [a [b c]] rows (G & [VG NG] & Pos)]; [now exists [] |].
      assert (exists G', good G' /\ (a < n -> b < n -> c < n -> a <> c -> wanted a b c ->
        (0 < R G' a b c)%Q)%nat) as (G' & [VG' NG'] & Pos').
      { assert (D : (a < n /\ b < n /\ c < n /\
          a <> c \/ ~ (a < n /\ b < n /\ c < n /\ a <> c))%nat) by lia.
        destruct D as [(Ha & Hb & Hc & Other) |]; [| exists G; split; [easy | tauto]].
        destruct (H a b c Ha Hb Hc Other) as [| (G' & ? & ?)]; [now exists G | now exists G']. }
      exists (G ++ G'). split; [split; [now apply valid_app |] |]; intros i j k Hi Hj Hk Other;
        specialize (NG i j k Hi Hj Hk Other); specialize (NG' i j k Hi Hj Hk Other);
        unfold R in *; rewrite row_app; [lra |].
      intros [[= -> -> ->] | Row] Wanted;
        [specialize (Pos' Hi Hj Hk Other Wanted) |
          specialize (Pos i j k Hi Hj Hk Other Row Wanted)]; lra.
    Qed.

    Lemma add_small G Y : good G -> valid Y ->
      each (fun i j k => 0 < R G i j k \/ 0 <= R Y i j k) ->
      exists d, 0 < d /\ good (G ++ scaled d d Y).
    Proof.
      intros [VG NG] VY H.
      destruct (some_small (fun d => each (fun i j k => 0 <= R G i j k + d * R Y i j k)))
        as (d & D & Rows).
      { apply small_each. intros i j k Hi Hj Hk Other. specialize (NG i j k Hi Hj Hk Other).
        cbv beta in NG.
        destruct (H i j k Hi Hj Hk Other) as [Pos |]; [| apply small_always; intros; nra].
        apply (small_imp _ _ (small_linear _ (R Y i j k) Pos)). intros. lra. }
      exists d. split; [easy |]. split; [apply valid_app, valid_scaled; auto; lra |].
      intros i j k ? ? ? ?. unfold R. rewrite row_app, row_scaled. now apply Rows.
    Qed.

    Lemma absorb (broken : nat -> nat -> nat -> Prop) Y a b c : valid Y ->
      each (fun i j k => (broken i j k /\ reached i j k) \/ (~ broken i j k /\ 0 <= R Y i j k)) ->
      (a < n)%nat -> (b < n)%nat -> (c < n)%nat -> a <> c -> 0 < R Y a b c -> reached a b c.
    Proof.
      intros VY H Ha Hb Hc Other Pos. destruct (gather broken) as (G & Good & Strict).
      { intros i j k Hi Hj Hk N. destruct (H i j k Hi Hj Hk N) as [[] | []]; auto. }
      destruct (add_small G Y Good VY) as (d & D & Better).
      { intros i j k Hi Hj Hk N. destruct (H i j k Hi Hj Hk N) as [[] | []]; auto. }
      eexists. split; [exact Better |]. pose proof (proj2 Good a b c Ha Hb Hc Other).
      unfold R in *. rewrite row_app, row_scaled. nra.
    Qed.

    Lemma reach_own i k : (i < n)%nat -> (k < n)%nat -> i <> k -> reached i i k.
    Proof.
      intros Hi Hk Other. exists Z. split.
      - split; [easy |]. intros a b c ? ? ? ?. apply meets_tolerant; auto; [lra | now apply Own].
      - unfold R. rewrite row_tolerant. pose proof (Meets i (own i) k Hi (proj1 Own i Hi) Hk Other).
        enough (weight base <= lp_chance Z i (own i)) by nra.
        unfold lp_chance. rewrite <- (term_le_sum Z _ base);
          [| intros c; now apply weighs_nonneg | easy].
        unfold holds, own. rewrite Nat.eqb_refl. simpl. lra.
    Qed.

    (* In this column each agent i holds the own item of agent [f i]. *)
    Let trade (f : nat -> nat) (x : Q) (t : nat -> Q) : column :=
      {| outcome := assign n (fun i => own (f i)); weight := x; money := t |}.
    Let u i j := value I i (own j).

    Lemma trade_valid f x t G : permutation n f -> 0 <= x -> valid G -> valid (trade f x t :: G).
    Proof.
      intros P X VG c [<- |]; [| auto]. split; [| easy].
      now apply assign_matching, permutation_compose.
    Qed.

    Lemma trade_row f x t G i j k : permutation n f -> (i < n)%nat -> (j < n)%nat -> (k < n)%nat ->
      R (trade f x t :: G) i j k ==
      one_if (f i =? j) * (x * (u i (f i) - u i (f k) + epsilon) + t i - t k) + R G i j k.
    Proof.
      intros [Range _] Hi Hj Hk. unfold R, lp_row. cbn [sum]. apply Qplus_comp; [| easy].
      unfold holds, slack. cbn [outcome weight money trade]. rewrite !item_assign by easy.
      destruct (Nat.eqb_spec (own (f i)) (own j)) as [E%Own |], (Nat.eqb_spec (f i) j); auto;
        congruence || easy.
    Qed.

    Lemma reach_third a b c : (a < n)%nat -> (b < n)%nat -> (c < n)%nat -> a <> c -> b <> c ->
      reached a b c.
    Proof.
      intros Ha Hb Hc Other Third.
      destruct (Nat.eq_dec a b) as [<- | Apart]; [now apply reach_own |].
      pose proof (swap_permutes n a b Ha Hb).
      apply (absorb (fun i j _ => i = j)
        [trade (swap a b) 0 (fun i => one_if (i =? a) + one_if (i =? b))]); auto.
      - now apply trade_valid.
      - intros i j k Hi Hj Hk N.
        destruct (Nat.eq_dec i j) as [<- | Moved]; [auto using reach_own | right].
        split; [easy |].
        rewrite trade_row by easy. change (R [] i j k) with 0. unfold swap. cases; simpl; lra.
      - rewrite trade_row by easy. change (R [] a b c) with 0. unfold swap. cases; simpl; lra.
    Qed.

    Lemma reach_owner a b : (a < n)%nat -> (b < n)%nat -> a <> b -> reached a b b.
    Proof.
      intros Ha Hb Other.
      assert (exists c, c < n /\ c <> a /\ c <> b)%nat as (c & Hc & ? & ?).
      { assert (0 <> a /\ 0 <> b \/ 1 <> a /\ 1 <> b \/ 2 <> a /\ 2 <> b)%nat as [| []] by lia;
          [exists 0%nat | exists 1%nat | exists 2%nat]; lia. }
      set (rotate x y z i := if i =? x then y else if i =? y then z else if i =? z then x else i).
      assert (permutation n (rotate a b c) /\ permutation n (rotate a c b)) as [].
      { unfold rotate. split; (split; [intros i | intros i k]); cases; lia. }
      pose proof (swap_permutes n a c Ha Hc). pose proof (swap_permutes n b a Hb Ha).
      pose proof (swap_permutes n c b Hc Hb).
      (* What an agent envies in the rotation, that agent gains in its reverse. The money in the
         three swaps carries that gain over. *)
      set (envy i := u i (rotate a c b i) - u i (rotate a b c i)).
      set (pay x y i := one_if (i =? y) * envy x).
      set (Y := [trade (rotate a b c) 1 envy; trade (rotate a c b) 1 (fun _ => 0);
        trade (swap a c) 0 (pay a c); trade (swap b a) 0 (pay b a); trade (swap c b) 0 (pay c b)]).
      assert (Rows : forall i j, (i < n)%nat -> (j < n)%nat -> i <> j -> R Y i j j ==
        epsilon * (one_if (rotate a b c i =? j) + one_if (rotate a c b i =? j))).
      { intros i j Hi Hj N. unfold Y. rewrite !trade_row by easy. change (R [] i j j) with 0.
        unfold pay, envy, rotate, swap. clear - N Other H H0.
        assert (Is : forall x, x = a \/ x = b \/ x = c \/ (x <> a /\ x <> b /\ x <> c)) by lia.
        destruct (Is i) as [| [| [| (? & ? & ?)]]], (Is j) as [| [| [| (? & ? & ?)]]]; subst;
          try easy;
          repeat (rewrite ?Nat.eqb_refl; cbv iota;
            try match goal with |- context [?x =? ?y] =>
              no_test x; no_test y; rewrite (proj2 (Nat.eqb_neq x y)) by congruence end);
          simpl; ring. }
      apply (absorb (fun i j k => j <> k) Y); auto.
      - repeat (apply trade_valid; [easy | easy |]). easy.
      - intros i j k Hi Hj Hk N.
        destruct (Nat.eq_dec j k) as [<- |]; [right | auto using reach_third].
        split; [tauto |]. rewrite Rows by easy. destruct (_ =? j), (_ =? j); simpl; lra.
      - rewrite Rows by easy. unfold rotate. cases. simpl. lra.
    Qed.

    Lemma covering : exists Y, valid Y /\ meets epsilon Y /\
      forall c, In c (Z ++ Y) -> covered Y (outcome c).
    Proof.
      destruct (gather (fun _ _ _ => True)) as (G & Good & Strict).
      { intros i j k Hi Hj Hk N. right.
        destruct (Nat.eq_dec j k) as [<- |]; auto using reach_owner, reach_third. }
      set (cover := map (fun c => {| outcome := outcome c; weight := 1; money _ := 0 |}) (Z ++ G)).
      destruct (add_small G cover Good) as (d & D & VY & Rows).
      - intros ? (c & <- & Hc)%in_map_iff. split; [| easy].
        now apply (valid_app Z G HZ (proj1 Good) c).
      - intros i j k ? ? ? ?. left. now apply Strict.
      - exists (G ++ scaled d d cover). split; [easy |]. split.
        + intros i j k Hi (a & ? & <-)%(permutation_onto _ _ _ Own) Hk N. now apply Rows.
        + assert (Covers : forall c, In c (Z ++ G) -> covered cover (outcome c)).
          { intros c Hc. eexists. split; [apply in_map, Hc | easy]. }
          intros c Hc. apply covered_app. right. apply covered_scaled; [easy |].
          rewrite app_assoc in Hc. apply in_app_iff in Hc as [| Hc]; [auto |].
          apply in_map_iff in Hc as (? & <- & (c' & <- & ?)%in_map_iff). simpl. auto.
    Qed.
  End Interior.
End Rows.
